using System.Globalization;
using System.Text.RegularExpressions;

namespace StorageLab.Core.Text;

/// <summary>A column to read: its place in the row, its name in messages, and whether it holds whole numbers only.</summary>
public sealed record NumberColumn(int Index, string Name, bool IsWhole = false);

/// <summary>Reads some columns of a table of numbers that are not negative. The decimal mark is whichever makes the whole file readable.</summary>
public sealed partial record NumberColumns(
    InputFile File,
    char Delimiter,
    long FirstLine,
    IReadOnlyList<NumberColumn> Columns
)
{
    public const int MaxRows = 20_000_000;

    /// <summary>A row with more fields is refused, since a decimal comma may have split one.</summary>
    public int MaxFields { get; init; } = int.MaxValue;

    /// <summary>True for a row that is to be passed over. Empty rows and remarks always are.</summary>
    public Func<Row, bool>? Skips { get; init; }

    /// <summary>One list for each column.</summary>
    /// <exception cref="InputException">A row is wrong, or there is none.</exception>
    public List<double>[] Read(Action<double>? progress = null)
    {
        var point = Read('.', progress);
        var reading = point;
        if (point.Fault is not null || point.GroupedLine > 0)
        {
            var comma = Read(',', progress);
            if (point.Fault is null && comma.Fault is null && Delimiter != ';')
            {
                throw new InputException(
                    $"{InputException.Quote(File.Name)}, line {point.GroupedLine}: a comma may stand for decimals or for thousands. Write the numbers with a decimal point."
                );
            }

            // Of two faults, the later is the real one: the earlier only shows that its decimal mark was wrong.
            reading =
                comma.Fault is null || (point.Fault is not null && comma.Values[0].Count > point.Values[0].Count)
                    ? comma
                    : point;
        }

        return reading.Fault is not null ? throw reading.Fault
            : reading.Values[0].Count == 0
                ? throw new InputException($"{InputException.Quote(File.Name)} has no rows of numbers.")
            : reading.Values;
    }

    /// <summary>Something else from each row that <see cref="Read(Action{double})"/> takes.</summary>
    public List<string> Texts(Func<Row, string> pick)
    {
        var texts = new List<string>();
        var row = new Row(Delimiter);
        using var lines = new LineReader(File);
        while (texts.Count < MaxRows && TryRead(lines, row))
        {
            texts.Add(pick(row));
        }

        return texts;
    }

    private static double Parse(string text, char mark, out bool hasGroupingComma)
    {
        var isGrouped = (mark == '.' ? GroupedBeforePoint() : GroupedBeforeComma()).IsMatch(text);
        var plain = isGrouped ? string.Concat(text.Where(c => char.IsAsciiDigit(c) || c == mark)) : text;
        hasGroupingComma = isGrouped && mark == '.' && text.Contains(',', StringComparison.Ordinal);
        return
            !plain.Contains(mark == '.' ? ',' : '.', StringComparison.Ordinal)
            && double.TryParse(
                plain.Replace(mark, '.'),
                NumberStyles.Float,
                CultureInfo.InvariantCulture,
                out var value
            )
            ? value
            : double.NaN;
    }

    [GeneratedRegex(@"^[1-9][0-9]{0,2}([,'’\s][0-9]{3})+(\.[0-9]+)?$")]
    private static partial Regex GroupedBeforePoint();

    [GeneratedRegex(@"^[1-9][0-9]{0,2}([.'’\s][0-9]{3})+(,[0-9]+)?$")]
    private static partial Regex GroupedBeforeComma();

    private bool TryRead(LineReader lines, Row row)
    {
        while (lines.TryRead(out var line))
        {
            row.Load(line);
            if (
                lines.Number >= FirstLine
                && row.Count > 0
                && !Row.IsRemark(row.Text(0))
                && !row[0].StartsWith("```"u8)
                && Skips?.Invoke(row) != true
            )
            {
                return true;
            }
        }

        return false;
    }

    private (List<double>[] Values, InputException? Fault, long GroupedLine) Read(char mark, Action<double>? progress)
    {
        List<double>[] values = [.. Columns.Select(_ => new List<double>())];
        var row = new Row(Delimiter);
        var numbers = new double[Columns.Count];
        var groupedLine = 0L;
        using var lines = new LineReader(File, progress);
        InputException Fault(string cause) => new($"{InputException.Quote(File.Name)}, line {lines.Number}: {cause}.");
        while (TryRead(lines, row))
        {
            if (row.Count > MaxFields || values[0].Count == MaxRows)
            {
                return (
                    values,
                    Fault(
                        row.Count > MaxFields
                            ? $"it has {row.Count} fields, not {MaxFields}"
                            : $"a table may have {NumberText.Plain(MaxRows)} rows at most"
                    ),
                    groupedLine
                );
            }

            foreach (var (index, column) in Columns.Index())
            {
                var text = row.Text(column.Index);
                numbers[index] = Parse(text, mark, out var hasGroupingComma);
                groupedLine = groupedLine == 0 && hasGroupingComma ? lines.Number : groupedLine;
                if (
                    numbers[index] is not (>= 0 and <= 1e18)
                    || (column.IsWhole && (!double.IsInteger(numbers[index]) || (text.Length > 4 && text[^4] == mark)))
                )
                {
                    return (
                        values,
                        Fault(
                            text.Length == 0
                                ? $"{column.Name} is missing"
                                : $"{column.Name} {InputException.Quote(text)} is not a {(column.IsWhole ? "whole " : "")}number of zero or more"
                        ),
                        groupedLine
                    );
                }
            }

            for (var index = 0; index < numbers.Length; index++)
            {
                values[index].Add(numbers[index]);
            }
        }

        return (values, null, groupedLine);
    }
}
