using System.Text.RegularExpressions;
using StorageLab.Core;
using StorageLab.Traces.Reading;

namespace StorageLab.Traces.Tables;

/// <summary>How a table spells its numbers and times, as far as its first lines tell.</summary>
/// <param name="DecimalMark">The decimal mark, which is either '.' or ','.</param>
/// <param name="Stamps">The parser for dates and times of day, or null if the times are numbers.</param>
internal sealed partial record TableDialect(char DecimalMark, DateStamps? Stamps)
{
    /// <exception cref="InputException">
    /// A comma may be a decimal mark or a thousands separator, and nothing tells which.
    /// </exception>
    public static TableDialect Detect(ReadContext context, TableLayout layout)
    {
        var stamps = DetectStamps(context, layout);
        var decimalMark = context.Options.DecimalMark ?? DetectDecimalMark(context, layout);
        if (decimalMark == ',')
        {
            context.Log.Note("Commas in numbers are read as decimal marks.");
        }

        return new TableDialect(decimalMark, stamps);
    }

    private static DateStamps? DetectStamps(ReadContext context, TableLayout layout)
    {
        var times = layout.SampleTexts(context.Head, layout.Time).ToList();
        var areMostlyStamps = times.Count(DateStamps.IsStamp) * 2 > times.Count;
        if (!areMostlyStamps)
        {
            return null;
        }

        var dates = layout.Date == TableLayout.Absent ? times : layout.SampleTexts(context.Head, layout.Date);
        return new DateStamps(context.Options.DayFirst ?? DateStamps.DetectDayFirst(dates));
    }

    private static char DetectDecimalMark(ReadContext context, TableLayout layout)
    {
        var head = context.Head;
        List<TableCell> amounts = [.. layout.Sample(head, layout.Offset), .. layout.Sample(head, layout.Size)];
        List<TableCell> times = [.. layout.Sample(head, layout.Time), .. layout.Sample(head, layout.Response)];
        List<TableCell> numbers = [.. times, .. amounts];
        if (MarkByMajority(numbers) is { } majorityMark)
        {
            return majorityMark;
        }

        // Any number with a mark reads both ways, as 1,234 does.
        var amountsAreWhole =
            !layout.OffsetUnit.AllowsFractions(context.Options) && !layout.SizeUnit.AllowsFractions(context.Options);
        if (amountsAreWhole && MarkByGrouping(amounts) is { } groupingMark)
        {
            return groupingMark;
        }

        var ambiguous = numbers.Find(cell => ReadsBothWays().IsMatch(cell.Text) && HasComma(cell));
        if (ambiguous is null)
        {
            return '.';
        }

        if (layout.Delimiter == ';')
        {
            return ',';
        }

        throw context.Log.LineError(
            ambiguous.Line,
            $"the comma in {InputException.Quote(ambiguous.Text)} may mark decimals or thousands; "
                + "set decimal_mark to comma or point"
        );
    }

    /// <summary>
    /// Counts the numbers that can be read with only one of the marks. Returns null if there are none.
    /// </summary>
    private static char? MarkByMajority(List<TableCell> numbers)
    {
        var votesForComma = numbers.Count(cell => ReadsOnlyWith(cell.Text, mark: ',', otherMark: '.'));
        var votesForPoint = numbers.Count(cell => ReadsOnlyWith(cell.Text, mark: '.', otherMark: ','));
        if (votesForComma + votesForPoint == 0)
        {
            return null;
        }

        return votesForComma > votesForPoint ? ',' : '.';
    }

    /// <summary>
    /// Finds a mark that groups thousands in a whole number, and returns the other mark. Returns null if there is none.
    /// A number such as 4.000 is whole either way, and proves nothing.
    /// </summary>
    private static char? MarkByGrouping(List<TableCell> wholeNumbers)
    {
        foreach (var cell in wholeNumbers)
        {
            if (ReadsBothWays().IsMatch(cell.Text) && !cell.Text.EndsWith("000", StringComparison.Ordinal))
            {
                return HasComma(cell) ? '.' : ',';
            }
        }

        return null;
    }

    private static bool HasComma(TableCell cell) => cell.Text.Contains(',', StringComparison.Ordinal);

    private static bool ReadsOnlyWith(string text, char mark, char otherMark) =>
        ExactNumber.TryParse(text, mark, out _) && !ExactNumber.TryParse(text, otherMark, out _);

    [GeneratedRegex(@"^[1-9]\d{0,2}[.,]\d{3}$")]
    private static partial Regex ReadsBothWays();
}
