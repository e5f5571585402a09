using System.Text.RegularExpressions;
using StorageLab.Core;
using StorageLab.Core.Text;
using StorageLab.Traces.Reading;
using StorageLab.Traces.Strace;

namespace StorageLab.Traces.Formats;

/// <summary>strace with -t, -tt or -ttt, and with or without -f, -y and -T.</summary>
internal sealed partial class StraceFormat : ITraceFormat
{
    public TraceFormatInfo Info { get; } = new("strace", "strace");

    public Evidence Evidence => Evidence.Signature;

    public RecordSource? TryOpen(ReadContext context)
    {
        var calls = context
            .Head.Lines.Select(line => (line.Number, Parts: Prefix().Match(line.Text)))
            .Where(line => SystemCall.Parse(line.Parts.Groups["rest"].Value) is not null)
            .ToList();
        if (calls.Count * (context.Options.Format is null ? 4 : 1000) < context.Head.Lines.Count)
        {
            return null;
        }

        var times = calls.ConvertAll(call => call.Parts.Groups["time"].Value);

        // With -r, a time is the interval since the line before: it is small, and falls as often as it rises.
        if (
            times[0].Length == 0
            || (
                !times[0].Contains(':', StringComparison.Ordinal)
                && Shapes.Number(times[0]) < 1_000_000
                && times
                    .Zip(times.Skip(1))
                    .Count(pair => string.CompareOrdinal(pair.First.PadLeft(20), pair.Second.PadLeft(20)) > 0) * 4
                    > times.Count
            )
        )
        {
            throw new InputException(
                $"{context.FileName} is strace output without time stamps, or with the intervals of -r. Record it with strace -f -y -ttt -T -o FILE."
            );
        }

        return new Source(
            context,
            calls[0].Number,
            calls.Exists(call =>
                call.Parts.Groups["rest"].Value.EndsWith('>')
                && SystemCall.Parse(call.Parts.Groups["rest"].Value)!.Seconds is not null
            )
        );
    }

    [GeneratedRegex(
        @"^\s*(\[pid\s+(?<pid>[0-9]{1,9})(<[^>]*>)?\]\s*|(?<pid>[0-9]{1,9})(<[^>]*>)?\s+)?((?<time>[0-9]{2}:[0-9]{2}:[0-9]{2}(\.[0-9]+)?|[0-9]+\.[0-9]+)\s+)?(?<rest>.*)$",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Prefix();

    [GeneratedRegex(@"^(\+\+\+ |--- |strace: |\[ Process |% time|------|[|>] |\* |[0-9.]+ +[0-9.]+ .*[a-z_0-9]$)")]
    private static partial Regex NoCall();

    private sealed class Source : EventSource
    {
        private const string Unfinished = "<unfinished ...>";
        private const string Resumed = " resumed>";

        private readonly TraceClock clock;
        private readonly DateStamps stamps = new(null);
        private readonly Dictionary<string, (long TimeNs, string Text)> unfinished = [];
        private readonly FileCallInterpreter activity;

        // No delimiter can occur in a line, so each line is one field.
        public Source(ReadContext context, long firstLine, bool hasDurations)
            : base(context, '\n', firstLine)
        {
            clock = new TraceClock(TimeUnit.Second);
            activity = new FileCallInterpreter(context, record => Emit(record));
            Fields =
                TraceFields.Operation
                | TraceFields.Offset
                | TraceFields.Size
                | TraceFields.File
                | (hasDurations ? TraceFields.Response : TraceFields.None);
        }

        public override TraceFields Fields { get; }

        protected override Outcome Take(Row row)
        {
            var parts = Prefix().Match(row.Text(0));
            var pid = parts.Groups["pid"].Value;
            var time = parts.Groups["time"].Value;
            var text = parts.Groups["rest"].Value;
            if (NoCall().IsMatch(text) || text.EndsWith("<detached ...>", StringComparison.Ordinal))
            {
                activity.Processes.Forget(text.StartsWith("+++ ", StringComparison.Ordinal) ? pid : null);
                return Outcome.Nothing;
            }

            if (
                !(
                    time.Contains(':', StringComparison.Ordinal)
                        ? stamps.TryParse(time, out var seconds)
                        : ExactNumber.TryParse(time, '.', out seconds)
                ) || !clock.TryConvert(seconds, out var timeNs)
            )
            {
                return Unreadable("it does not start with a time");
            }

            if (text.EndsWith(Unfinished, StringComparison.Ordinal))
            {
                unfinished[pid] = (timeNs, text[..^Unfinished.Length]);
                activity.Processes.Begin(pid, text);
                return Outcome.Nothing;
            }

            if (
                text.StartsWith("<... ", StringComparison.Ordinal)
                && text.IndexOf(Resumed, StringComparison.Ordinal) is > 0 and var at
            )
            {
                // On a terminal, the first process has no pid until there is a second, and none again once it is alone.
                if (
                    !unfinished.Remove(pid, out var begun)
                    && !unfinished.Remove(pid.Length == 0 ? unfinished.Keys.FirstOrDefault("") : "", out begun)
                )
                {
                    return Outcome.Nothing;
                }

                (timeNs, text) = (begun.TimeNs, begun.Text + text[(at + Resumed.Length)..]);
            }

            if (SystemCall.Parse(text) is not { } call)
            {
                return Unreadable("it is not a whole system call");
            }

            activity.Apply(pid, timeNs, call);
            return Outcome.Nothing;
        }

        protected override void Finish() => activity.Report();
    }
}
