using System.Text;
using System.Text.RegularExpressions;
using StorageLab.Core;
using StorageLab.Traces.Reading;

namespace StorageLab.Traces.Tables;

/// <summary>How a table spells its numbers and times, as far as its first lines tell.</summary>
internal sealed partial class TableDialect
{
    /// <exception cref="InputException">A comma may be a decimal mark or a thousands separator, and nothing tells which.</exception>
    public TableDialect(ReadContext context, TableLayout layout)
    {
        var times = Sample(context, layout, layout.Time).Select(cell => cell.Text).ToList();
        if (times.Count(DateStamps.IsStamp) * 2 > times.Count)
        {
            var dates =
                layout.Date == TableLayout.Absent
                    ? times
                    : Sample(context, layout, layout.Date).Select(cell => cell.Text);
            Stamps = new DateStamps(context.Options.DayFirst ?? DateStamps.DayFirstIn(dates));
        }

        DecimalMark = context.Options.DecimalMark ?? FindDecimalMark(context, layout);
        if (DecimalMark == ',')
        {
            context.Log.Note("Commas in numbers are read as decimal marks.");
        }
    }

    public char DecimalMark { get; }

    /// <summary>Null where times are numbers.</summary>
    public DateStamps? Stamps { get; }

    /// <summary>The values of one column in the first lines.</summary>
    public static IEnumerable<(long Line, string Text)> Sample(ReadContext context, TableLayout layout, int column) =>
        context
            .Head.Lines.Where(line => column != TableLayout.Absent && line.Number >= layout.FirstLine)
            .Select(line => (line.Number, Text: line.Split(layout.Delimiter).ElementAtOrDefault(column) ?? ""))
            .Where(cell => cell.Text.Length > 0 && cell.Text[0] != '#');

    /// <summary>Empty, or one of the ways in which spreadsheets, R, pandas and databases write a missing value.</summary>
    public static bool IsBlank(ReadOnlySpan<byte> text) =>
        text is [] or [(byte)'-']
        || Ascii.EqualsIgnoreCase(text, "na"u8)
        || Ascii.EqualsIgnoreCase(text, "n/a"u8)
        || Ascii.EqualsIgnoreCase(text, "#n/a"u8)
        || Ascii.EqualsIgnoreCase(text, "nan"u8)
        || Ascii.EqualsIgnoreCase(text, "null"u8);

    /// <summary>True for 1, false for 0, null for anything that is no flag.</summary>
    public static bool? AsFlag(ReadOnlySpan<byte> text) =>
        text switch
        {
            [(byte)'1'] or [(byte)'1', (byte)'.' or (byte)',', (byte)'0'] => true,
            [(byte)'0'] or [(byte)'0', (byte)'.' or (byte)',', (byte)'0'] => false,
            [(byte)'t' or (byte)'T', ..] when Ascii.EqualsIgnoreCase(text, "true"u8) => true,
            [(byte)'f' or (byte)'F', ..] when Ascii.EqualsIgnoreCase(text, "false"u8) => false,
            _ => null,
        };

    private static char FindDecimalMark(ReadContext context, TableLayout layout)
    {
        var amounts = Sample(context, layout, layout.Offset).Concat(Sample(context, layout, layout.Size)).ToList();
        var numbers = Sample(context, layout, layout.Time)
            .Concat(Sample(context, layout, layout.Response))
            .Concat(amounts)
            .ToList();
        var votesForComma = numbers.Count(cell => ReadsOnlyWith(cell.Text, ',', '.'));
        var votesForPoint = numbers.Count(cell => ReadsOnlyWith(cell.Text, '.', ','));
        if (votesForComma + votesForPoint > 0)
        {
            return votesForComma > votesForPoint ? ',' : '.';
        }

        // What is left reads both ways, as 1,234 does. Offsets and sizes are whole, so a mark in one of them groups thousands.
        if (
            amounts
                .Select(cell => EitherWay().Match(cell.Text))
                .FirstOrDefault(match => match.Success && !match.Value.EndsWith("000", StringComparison.Ordinal))
                is { } amount
            && layout.OffsetUnit.InBytes(context.Options) < 1000
            && layout.SizeUnit.InBytes(context.Options) < 1000
        )
        {
            return amount.Value.Contains(',', StringComparison.Ordinal) ? '.' : ',';
        }

        var (line, text) = numbers.FirstOrDefault(cell =>
            EitherWay().IsMatch(cell.Text) && cell.Text.Contains(',', StringComparison.Ordinal)
        );
        return text is null ? '.'
            : layout.Delimiter == ';' ? ','
            : throw context.Log.Fault(
                line,
                $"the comma in {InputException.Quote(text)} may mark decimals or thousands; set decimal_mark to comma or point"
            );
    }

    private static bool ReadsOnlyWith(string text, char mark, char other) =>
        ExactNumber.TryParse(text, mark, out _) && !ExactNumber.TryParse(text, other, out _);

    [GeneratedRegex(@"^[1-9]\d{0,2}[.,]\d{3}$")]
    private static partial Regex EitherWay();
}
