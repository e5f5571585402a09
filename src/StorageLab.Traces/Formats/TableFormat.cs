using StorageLab.Core;
using StorageLab.Core.Text;
using StorageLab.Traces.Reading;
using StorageLab.Traces.Tables;

namespace StorageLab.Traces.Formats;

/// <summary>Any table whose header, or the user, names a time column; or a bare list of times.</summary>
internal sealed class TableFormat : ITraceFormat
{
    public const string Id = "table";

    // How far below a header its first record may stand: a row of units, a rule or a damaged line may come between.
    private const int LinesToFirstRecord = 4;

    public TraceFormatInfo Info { get; } = new(Id, "a table");

    public Evidence Evidence => Evidence.Header;

    public RecordSource? TryOpen(ReadContext context)
    {
        var found = context.Options.Columns is { } columns
            ? Mapped(context, columns)
            : FindHeader(context.Head) ?? BareTimes(context.Head);
        return found is var (names, delimiter, firstLine)
            ? new TableSource(context, new NamedLayout(context, names).Build(delimiter, firstLine))
            : null;
    }

    private static bool IsTime(string? text) =>
        text is not null
        && (
            ExactNumber.TryParse(text, '.', out _) || ExactNumber.TryParse(text, ',', out _) || DateStamps.IsStamp(text)
        );

    private static (IReadOnlyList<string> Names, char Delimiter, long FirstLine)? FindHeader(FileHead head)
    {
        (IReadOnlyList<string>, char, long)? withoutRecords = null;
        for (var index = 0; index < head.Lines.Count; index++)
        {
            var line = head.Lines[index];
            var following = head
                .Lines.Skip(index + 1)
                .Where(next => !next.Text.StartsWith('#'))
                .Take(LinesToFirstRecord)
                .ToList();
            foreach (var delimiter in Row.Delimiters)
            {
                var names = line.Split(delimiter);
                names = delimiter == ' ' && names is ["#", ..] ? names[1..] : names;
                var time = NamedLayout.TimeColumn(names);
                if (time == TableLayout.Absent)
                {
                    continue;
                }

                // A title such as "Time: all of May" also names a time; a header is followed by records of its own width.
                var records = following
                    .Where(next =>
                        next.Split(delimiter) is var fields
                        && fields.Length <= names.Length
                        && IsTime(fields.ElementAtOrDefault(time))
                    )
                    .ToList();
                if (
                    records.Count > 0
                    && !following
                        .TakeWhile(next => next != records[0])
                        .Any(next => NamedLayout.TimeColumn(next.Split(delimiter)) != TableLayout.Absent)
                )
                {
                    return WithUnits(names, following[0].Split(delimiter), time) is { } withUnits
                        ? (withUnits, delimiter, following[0].Number + 1)
                        : (names, delimiter, line.Number + 1);
                }

                withoutRecords ??=
                    names.Count(name => HeaderVocabulary.Find(name) is not null) > 1 || following.Count == 0
                        ? (names, delimiter, line.Number + 1)
                        : null;
            }
        }

        // Reading on under a plain header gives an error that names the line and the cause.
        return withoutRecords;
    }

    // A row of units below the header, such as "ms,,bytes", belongs to the names.
    private static string[]? WithUnits(string[] names, string[] row, int time)
    {
        var joined = names
            .Select(
                (name, index) =>
                    HeaderVocabulary.Find($"{name} {row.ElementAtOrDefault(index)}") is null
                        ? name
                        : $"{name} {row.ElementAtOrDefault(index)}".Trim()
            )
            .ToArray();
        return HeaderVocabulary.Find($"time {row.ElementAtOrDefault(time)}")?.TimeUnit is null ? null : joined;
    }

    private static (IReadOnlyList<string> Names, char Delimiter, long FirstLine)? BareTimes(FileHead head)
    {
        var lines = head.Lines.Where(line => !line.Text.StartsWith('#')).ToList();
        var times = lines
            .Where(line =>
                line.Split(';') is [var only] && IsTime(only) && !only.Contains(',', StringComparison.Ordinal)
            )
            .ToList();

        // "12,5" may be a time or two columns, and a lone column under another name may be anything.
        return times.Count > 0 && times[0] == lines[0] && times.Count * 2 > lines.Count
            ? (["time"], ';', times[0].Number)
            : null;
    }

    private static (IReadOnlyList<string> Names, char Delimiter, long FirstLine) Mapped(
        ReadContext context,
        IReadOnlyList<string> names
    )
    {
        if (names.FirstOrDefault(name => name is not ("" or "-") && HeaderVocabulary.Find(name) is null) is { } unknown)
        {
            throw new InputException(
                $"The column name {InputException.Quote(unknown)} is not known. Use time, op, is_write, is_read, offset, size, response, "
                    + "device or file, with a unit where one is needed (time_ms, offset_sectors), and - for a column to leave out."
            );
        }

        var time = NamedLayout.TimeColumn(names);
        if (time == TableLayout.Absent)
        {
            throw new InputException("The columns must include a time.");
        }

        return
            context.Head.Find(fields => fields.Length >= names.Count && IsTime(fields[time])) is var (line, delimiter)
            ? (names, delimiter, line.Number)
            : throw new InputException(
                $"None of the first lines of {context.FileName} has {names.Count} fields with a time in field {time + 1}."
            );
    }
}
