using StorageLab.Core.Text;
using StorageLab.Traces.Reading;
using StorageLab.Traces.Tables;

namespace StorageLab.Traces.Formats;

/// <summary>Tests on a file's first lines, with which formats know their own files.</summary>
internal static class Shapes
{
    /// <summary>The whole part, with either decimal mark; null if the text is no number.</summary>
    public static long? Number(string text) =>
        ExactNumber.TryParse(text, '.', out var number) || ExactNumber.TryParse(text, ',', out number)
            ? number.Whole
            : null;

    public static bool AreNumbers(params IEnumerable<string> texts) => texts.All(text => Number(text) is not null);

    public static bool AreWhole(params IEnumerable<string> texts) =>
        texts.All(text => text.Length > 0 && text.All(char.IsAsciiDigit));

    /// <summary>
    /// For a format known only by its shape: the first record, if most of the first lines are records too.
    /// A format that the user has named needs one record alone.
    /// </summary>
    public static (HeadLine Line, char Delimiter)? Mostly(ReadContext context, Func<string[], bool> isRecord)
    {
        if (context.Head.Find(isRecord) is not var (line, delimiter))
        {
            return null;
        }

        var rows = Rows(context, line, delimiter);
        return context.Options.Format is not null || rows.Count(isRecord) >= Math.Max(1, (rows.Count - 1) * 0.8)
            ? (line, delimiter)
            : null;
    }

    /// <summary>The fields of the first lines, from this one on.</summary>
    public static List<string[]> Rows(ReadContext context, HeadLine from, char delimiter) =>
        [
            .. context
                .Head.Lines.SkipWhile(line => line != from)
                .Select(line => line.Split(delimiter))
                .Where(fields => fields.Length > 0 && !Row.IsRemark(fields[0])),
        ];

    public static bool IsReadOrWrite(string text) =>
        Number(text) is null && OperationNames.Meaning(text) is Operation.Read or Operation.Write;

    public static bool StartsWithNames(string[] fields, params string[] keys) =>
        fields.Take(keys.Length).Select(ColumnName.Key).SequenceEqual(keys);

    /// <summary>Whether a line above names a time column or, where <paramref name="keys"/> are given, starts with those names.</summary>
    public static bool HasHeaderAbove(ReadContext context, HeadLine line, char delimiter, params string[] keys) =>
        context
            .Head.Lines.TakeWhile(above => above != line)
            .Select(above => above.Split(delimiter))
            .Any(fields =>
                keys.Length > 0
                    ? StartsWithNames(fields, keys)
                    : fields.Length > 1 && NamedLayout.TimeColumn(fields) != TableLayout.Absent
            );

    /// <summary>
    /// Where to start a file whose first sound record is <paramref name="record"/>. Lines above it that are mostly digits are damaged
    /// records, to be counted as such; the rest are titles.
    /// </summary>
    public static long FirstLine(ReadContext context, HeadLine record)
    {
        var above = context.Head.Lines.TakeWhile(line => line != record).ToList();
        var titles =
            above.FindLastIndex(line => line.Text.Count(char.IsAsciiDigit) <= line.Text.Count(char.IsLetter)) + 1;
        if (titles > 0)
        {
            context.Log.Note($"Passed over {NumberText.Count(titles, "line")} of text above the first record.");
        }

        return context.Head.Lines[titles].Number;
    }
}
