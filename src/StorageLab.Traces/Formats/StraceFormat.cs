using StorageLab.Core;
using StorageLab.Traces.Reading;
using StorageLab.Traces.Strace;

namespace StorageLab.Traces.Formats;

/// <summary>The output of strace with -t, -tt or -ttt, and with or without -f, -y and -T.</summary>
internal sealed class StraceFormat : ITraceFormat
{
    // One in so many of the first lines must be a whole call.
    private const int MaxLinesPerCall = 4;
    private const int MaxLinesPerCallIfChosen = 1000;

    private const long MaxIntervalSeconds = 1_000_000;

    // Times that are padded to one width compare as text in the order of their values.
    private const int PaddedTimeLength = 20;

    public TraceFormatInfo Info { get; } = new("strace", "strace");

    public Evidence Evidence => Evidence.Signature;

    public RecordSource? TryOpen(ReadContext context)
    {
        var calls = FindCalls(context);
        var maxLinesPerCall = context.IsFormatChosen ? MaxLinesPerCallIfChosen : MaxLinesPerCall;
        if (calls.Count * maxLinesPerCall < context.Head.Lines.Count)
        {
            return null;
        }

        if (calls[0].Line.Time.Length == 0 || HasIntervals(calls))
        {
            throw new InputException(
                $"{context.QuotedFileName} is strace output without time stamps, or with the intervals of -r. "
                    + "Record it with strace -f -y -ttt -T -o FILE."
            );
        }

        return new StraceSource(context, calls[0].LineNumber, hasDurations: calls.Exists(call => call.HasDuration));
    }

    private static List<HeadCall> FindCalls(ReadContext context)
    {
        var calls = new List<HeadCall>();
        foreach (var headLine in context.Head.Lines)
        {
            var line = StraceLine.Parse(headLine.Text);
            if (SystemCall.Parse(line.Text) is { } call)
            {
                calls.Add(new HeadCall(headLine.Number, line, HasDuration: call.Seconds is not null));
            }
        }

        return calls;
    }

    // With -r, a time is the interval since the line before. It is small, and falls as often as it rises.
    private static bool HasIntervals(List<HeadCall> calls)
    {
        var first = calls[0].Line;
        var isSmall = !first.HasTimeOfDay && FieldText.WholePart(first.Time) < MaxIntervalSeconds;
        var times = calls.ConvertAll(call => call.Line.Time.PadLeft(PaddedTimeLength));
        var falls = times.Zip(times.Skip(1)).Count(pair => string.CompareOrdinal(pair.First, pair.Second) > 0);
        var fallsOften = falls * 4 > times.Count;
        return isSmall && fallsOften;
    }

    /// <summary>A whole call among the first lines of the file.</summary>
    private sealed record HeadCall(long LineNumber, StraceLine Line, bool HasDuration);
}
