using StorageLab.Core;
using StorageLab.Traces.Reading;

namespace StorageLab.Traces.Tables;

/// <summary>Makes a table's layout from the names of its columns, and logs every unit that the names leave open.</summary>
internal sealed class NamedLayout(ReadContext context, IReadOnlyList<string> names)
{
    // As seconds since 1970, a time above this lies more than 3,000 years ahead.
    private const long MaxPlausibleSeconds = 100_000_000_000;

    private const long SpreadsheetYear1990 = 32_874;
    private const long SpreadsheetYear2060 = 58_441;

    private readonly NamedColumn?[] columns = [.. names.Select(HeaderVocabulary.Find)];

    /// <summary>The column that holds the time; a date serves where there is no other.</summary>
    public static int TimeColumn(IReadOnlyList<string> names)
    {
        var columns = names.Select(HeaderVocabulary.Find).ToArray();
        return Best(columns, Role.Time).Concat(Best(columns, Role.Date)).FirstOrDefault(TableLayout.Absent);
    }

    public TableLayout Build(char delimiter, long firstLine)
    {
        var time = Find(Role.Time) is var named and not TableLayout.Absent ? named : Find(Role.Date);
        var layout = new TableLayout
        {
            Delimiter = delimiter,
            FirstLine = firstLine,
            Width = names.Count,
            AllowsMore = context.Options.Columns is not null,
            Time = time,
            TimeUnit = At(time)?.TimeUnit ?? TimeUnit.Second,
            Operation = Find(Role.Operation),
            OneMeans = At(Find(Role.Operation))?.OneMeans,
            Offset = Find(Role.Offset),
            OffsetUnit = At(Find(Role.Offset))?.SizeUnit ?? SizeUnit.Bytes,
            Size = Find(Role.Size),
            SizeUnit = At(Find(Role.Size))?.SizeUnit ?? SizeUnit.Bytes,
            Response = Find(Role.Response),
            ResponseUnit = At(Find(Role.Response))?.TimeUnit,
            Host = Find(Role.Device) == TableLayout.Absent ? TableLayout.Absent : Find(Role.Host),
            Device = Find(Role.Device),
            File = Find(Role.File),
            Target = Find(Role.File) == TableLayout.Absent ? TableLayout.Absent : Find(Role.Target),
        };

        var firstTime = TableDialect.Sample(context, layout, time).FirstOrDefault().Text ?? "";
        if (time != Find(Role.Date) && firstTime.IndexOf(':', StringComparison.Ordinal) is 1 or 2)
        {
            layout = layout with { Date = Find(Role.Date) };
        }

        if (
            layout.Operation == TableLayout.Absent
            && context.Options.Columns is null
            && Enumerable.Range(0, names.Count).Where(column => HoldsOperations(layout, column)).ToList() is [var only]
        )
        {
            layout = layout with { Operation = only };
        }

        LogAssumptions(layout, firstTime);
        return layout;
    }

    private static List<int> Best(NamedColumn?[] columns, Role role)
    {
        var rank = columns.Where(column => column?.Role == role).Min(column => column?.Rank);
        return
        [
            .. Enumerable
                .Range(0, columns.Length)
                .Where(index => columns[index]?.Role == role && columns[index]!.Rank == rank),
        ];
    }

    private bool HoldsOperations(TableLayout layout, int column) =>
        column != layout.File
        && column != layout.Device
        && TableDialect.Sample(context, layout, column).Select(cell => cell.Text).ToList() is [_, ..] cells
        && cells.TrueForAll(text =>
            text.All(char.IsAsciiLetter) && OperationNames.Meaning(text) is Operation.Read or Operation.Write
        );

    private NamedColumn? At(int column) => column == TableLayout.Absent ? null : columns[column];

    private int Find(Role role) =>
        Best(columns, role) switch
        {
            [] => TableLayout.Absent,
            [var only] => only,
            var several => throw new InputException(
                $"In {context.FileName}, the columns {string.Join(" and ", several.Select(index => InputException.Quote(names[index])))} could each be "
                    + $"the {role.ToString().ToLowerInvariant()}. Rename one, or name the columns with the parameter columns, with - for one to leave out."
            ),
        };

    private void LogAssumptions(TableLayout layout, string firstTime)
    {
        if (context.Options.TimeUnit is null && At(layout.Time)?.TimeUnit is null && !DateStamps.IsStamp(firstTime))
        {
            context.Log.Note(
                "The file names no time unit, so times are taken as seconds. Set time_unit if they are not."
            );
            if (ExactNumber.TryParse(firstTime, '.', out var time) && time.Whole > MaxPlausibleSeconds)
            {
                context.Log.Warn(
                    $"The first time, {firstTime}, is too large to be in seconds, yet was read so. Set time_unit."
                );
            }
            else if (time is { Whole: >= SpreadsheetYear1990 and < SpreadsheetYear2060 })
            {
                context.Log.Warn(
                    $"The first time, {firstTime}, was read as seconds, but may be a spreadsheet's date, which counts days. Set time_unit to s or d."
                );
            }
        }

        if (
            layout.OffsetUnit == SizeUnit.Sectors
            && At(layout.Size) is { SizeUnit: null }
            && TableDialect
                .Sample(context, layout, layout.Size)
                .Any(cell =>
                    ExactNumber.TryParse(cell.Text, '.', out var size) && size.Whole % SizeUnit.DefaultSectorBytes != 0
                )
        )
        {
            context.Log.Warn(
                "Sizes were read as bytes, but offsets are in sectors and some sizes are not whole sectors. If they count sectors, name that column size_sectors."
            );
        }

        if (
            At(layout.Response) is { TimeUnit: null }
            && context.Options.TimeUnit is null
            && DateStamps.IsStamp(firstTime)
        )
        {
            context.Log.Warn(
                $"{InputException.Quote(names[layout.Response])} names no unit and was read as seconds. Name it response_ms or the like, or set time_unit."
            );
        }

        if (layout.OffsetUnit.IsDecimal || layout.SizeUnit.IsDecimal)
        {
            context.Log.Warn(
                "A kB was read as 1,000 bytes, and a MB as a million. If the file means 1,024 and 1,048,576, name those columns with kib or mib."
            );
        }

        if (layout.Operation == TableLayout.Absent)
        {
            context.Log.Note("The file names no operations, so every record counts, whichever operations are chosen.");
        }

        int[] used =
        [
            layout.Time,
            layout.Date,
            layout.Operation,
            layout.Offset,
            layout.Size,
            layout.Response,
            layout.Host,
            layout.Device,
            layout.File,
            layout.Target,
        ];
        var unused = names.Where((name, index) => !used.Contains(index) && name is not ("" or "-")).Take(12).ToList();
        if (unused.Count > 0)
        {
            context.Log.Note($"Columns not used: {string.Join(", ", unused.Select(InputException.Quote))}.");
        }
    }
}
