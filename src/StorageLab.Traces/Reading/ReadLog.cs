using StorageLab.Core;
using StorageLab.Core.Text;

namespace StorageLab.Traces.Reading;

/// <summary>What was assumed, doubted and skipped while a file was read. It refuses a file with too many unreadable lines.</summary>
internal sealed class ReadLog(string fileName, double mostBadLinesPercent)
{
    private const int MaxExamples = 3;

    // A file is given up early only after this many bad lines, so that a damaged start does not condemn a sound file.
    private const int BadLinesBeforeGivingUp = 10_000;

    private readonly List<string> notes = [];
    private readonly List<string> warnings = [];
    private readonly List<string> examples = [];
    private readonly OrderedDictionary<string, (long Count, string First)> rounded = [];
    private string? cutOff;
    private long badLines;

    public long Records { get; set; }

    /// <summary>Kept by formats in which lines and records are not one to one.</summary>
    public long SoundLines { get; set; }

    public long SkippedLines => badLines + (cutOff is null ? 0 : 1);

    public IReadOnlyList<string> Notes => notes;

    private long GoodLines => Math.Max(Records, SoundLines);

    public void Note(string message) => notes.Add(message);

    public void Warn(params IEnumerable<string> messages) => warnings.AddRange(messages.Except(warnings).ToList());

    public InputException Fault(long line, string cause) =>
        new($"{InputException.Quote(fileName)}, line {line}: {cause}.");

    public void Skip(long line, string cause)
    {
        if (++badLines <= MaxExamples)
        {
            examples.Add($"Line {line}: {cause}.");
        }

        if (mostBadLinesPercent == 0 || (badLines >= BadLinesBeforeGivingUp && badLines > GoodLines))
        {
            RefuseIfTooManyAreBad();
        }
    }

    public void SkipCutOffLine(long line, string cause) =>
        cutOff = $"The last line, {line}, was skipped: it seems cut off ({cause}).";

    /// <summary>Counts a value that a spreadsheet wrote with an exponent and too few digits.</summary>
    public void LostDigits(string column, long line, ReadOnlySpan<byte> value) =>
        rounded[column] = rounded.TryGetValue(column, out var seen)
            ? (seen.Count + 1, seen.First)
            : (1, $"{InputException.Quote(LineReader.Decode(value))} on line {line}");

    public void Finish()
    {
        RefuseIfTooManyAreBad();
        if (Records == 0)
        {
            throw new InputException(
                string.Join(' ', Warnings().Prepend($"{InputException.Quote(fileName)} holds no records."))
            );
        }
    }

    public IEnumerable<string> Warnings() =>
        [
            .. warnings,
            .. rounded.Select(column =>
                $"Digits are lost in {NumberText.Count(column.Value.Count, column.Key)}, such as {column.Value.First}. "
                + "A spreadsheet does this to long numbers; use the original file if you have it."
            ),
            .. badLines == 0
                ? []
                : new[] { $"Skipped {NumberText.Count(badLines, "unreadable line")}. {string.Join(' ', examples)}" },
            .. cutOff is null ? [] : new[] { cutOff },
        ];

    private void RefuseIfTooManyAreBad()
    {
        if (badLines * 100.0 > mostBadLinesPercent * (badLines + GoodLines))
        {
            throw new InputException(
                $"{InputException.Quote(fileName)} has {NumberText.Count(badLines, "unreadable line")} among the {NumberText.Plain(badLines + GoodLines)} read. "
                    + $"{string.Join(' ', examples)} Correct the file, or raise max_bad_lines_percent (now {NumberText.Plain(mostBadLinesPercent)}) to skip them."
            );
        }
    }
}
