using StorageLab.Core;
using StorageLab.Core.Text;

namespace StorageLab.Traces.Reading;

/// <summary>The loop that all text formats share: empty rows, comments, and the accounting for lines that cannot be read.</summary>
internal abstract class LineSource(ReadContext context, char delimiter, long firstLine) : RecordSource
{
    private readonly Row row = new(delimiter);
    private LineReader? lines;
    private string cause = "";

    protected enum Outcome
    {
        Record,

        /// <summary>A line that belongs to the format and completes no record.</summary>
        Nothing,
        Unreadable,
    }

    protected ReadContext Context => context;

    protected long LineNumber => lines!.Number;

    protected bool MayBeCutOff => lines!.IsUnterminated;

    public override bool TryRead(out TraceRecord record)
    {
        lines ??= context.OpenLines();
        while (lines.TryRead(out var line))
        {
            if (lines.Number < firstLine)
            {
                continue;
            }

            row.Load(line);
            if (row.Count == 0)
            {
                continue;
            }

            var outcome = Parse(row, out record);
            if (outcome == Outcome.Record)
            {
                return true;
            }

            if (outcome == Outcome.Unreadable && !Row.IsRemark(row.Text(0)))
            {
                Skip();
            }
        }

        context.Log.Warn(lines.Warnings);
        record = default;
        return false;
    }

    public override void Dispose() => lines?.Dispose();

    protected abstract Outcome Parse(Row row, out TraceRecord record);

    /// <summary>Reads a whole, non-negative number of units as bytes.</summary>
    protected static bool TryBytes(ReadOnlySpan<byte> text, long unit, out long bytes)
    {
        bytes = 0;
        return ExactNumber.TryParse(text, '.', out var number)
            && number is { IsNegative: false, Fraction: 0, LostDigits: false }
            && number.TryScale(unit, 0, out bytes);
    }

    protected Outcome Unreadable(string why)
    {
        cause = why;
        return Outcome.Unreadable;
    }

    protected Outcome Unreadable(string field, ReadOnlySpan<byte> value, string expected) =>
        Unreadable(
            value.IsEmpty
                ? $"the {field} is missing"
                : $"the {field} {InputException.Quote(LineReader.Decode(value))} is not {expected}"
        );

    private void Skip()
    {
        if (MayBeCutOff)
        {
            context.Log.SkipCutOffLine(LineNumber, cause);
        }
        else
        {
            context.Log.Skip(LineNumber, cause);
        }
    }
}
