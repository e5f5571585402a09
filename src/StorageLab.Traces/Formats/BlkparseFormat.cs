using System.Text.RegularExpressions;
using StorageLab.Core.Text;
using StorageLab.Traces.Reading;

namespace StorageLab.Traces.Formats;

/// <summary>
/// blkparse's default output: device, cpu, sequence, seconds, pid, action, RWBS, sector + count. A request shows as several events.
/// For each device the dispatches (D) are its requests or, failing those, the queueings (Q) or the completions (C).
/// </summary>
internal sealed partial class BlkparseFormat : ITraceFormat
{
    public TraceFormatInfo Info { get; } = new("blkparse", "blkparse");

    public Evidence Evidence => Evidence.Signature;

    public RecordSource? TryOpen(ReadContext context)
    {
        var events = context
            .Head.Lines.Select(line => (line.Number, Match: EventLine().Match(line.Text)))
            .Where(line => line.Match.Success)
            .ToList();
        if (events.Count == 0)
        {
            return null;
        }

        var actions = events.Select(line => line.Match.Groups[1].Value).ToHashSet();
        return new Requests(
            context,
            events[0].Number,
            hasResponses: actions.Contains("C") && actions.Overlaps(["D", "Q"])
        );
    }

    [GeneratedRegex(@"^\s*[0-9]+,[0-9]+\s+[0-9]+\s+[0-9]+\s+-?[0-9]+\.[0-9]+\s+[0-9]+\s+([A-Za-z]{1,2})\s+[A-Z]+")]
    private static partial Regex EventLine();

    [GeneratedRegex(@"^(CPU[0-9]+|Total|Reads?|Writes?|PC|IO|Throughput|Events|Skips:|Input|Trace|discarded)$")]
    private static partial Regex SummaryWord();

    /// <summary>Reads the lines as events, in file order.</summary>
    private abstract class Events(ReadContext context, long firstLine) : EventSource(context, ' ', firstLine)
    {
        // blkparse prints an event from just before the start as an unsigned count of nanoseconds, cut to 32 bits of seconds.
        private static readonly ExactNumber Wrap = new(1_266_874_889, 709_551_616_000_000_000);

        private readonly TraceClock clock = new(context.Options.TimeUnit ?? TimeUnit.Second);

        protected abstract void Take(char action, in TraceRecord request, ReadOnlySpan<byte> flags);

        protected override Outcome Take(Row row)
        {
            var comma = row[0].IndexOf((byte)',');
            if (
                row.Count < 7
                || comma < 0
                || !TryBytes(row[0][..comma], 1, out var major)
                || !TryBytes(row[0][(comma + 1)..], 1, out var minor)
            )
            {
                return SummaryWord().IsMatch(row.Text(0))
                    ? Outcome.Nothing
                    : Unreadable("it is neither an event nor part of the summary");
            }

            if (row[5] is not [(byte)'D' or (byte)'Q' or (byte)'C' or (byte)'R'])
            {
                return Outcome.Nothing;
            }

            if (!ExactNumber.TryParse(row[3], '.', out var time) || !clock.TryConvert(Unwrapped(time), out var timeNs))
            {
                return Unreadable("time", row[3], TraceClock.Expected);
            }

            // Flushes and commands that pass straight to the drive have no "sector + count".
            var offset = (long)TraceRecord.None;
            var size = 0L;
            var hasRange = row[8] is [(byte)'+'];
            if (
                (
                    hasRange
                    && !(
                        TryBytes(row[7], Context.SectorBytes, out offset)
                        && TryBytes(row[9], Context.SectorBytes, out size)
                    )
                ) || (MayBeCutOff && row[row.Count - 1] is not [.., (byte)']'])
            )
            {
                return Unreadable("its sector and count are not both there as whole numbers");
            }

            Take(
                (char)row[5][0],
                new TraceRecord
                {
                    TimeNs = timeNs,
                    OffsetBytes = offset,
                    SizeBytes = size,
                    Device = Context.Devices.IndexOf(major, minor),
                },
                row[6]
            );
            return Outcome.Nothing;
        }

        private static ExactNumber Unwrapped(ExactNumber time) =>
            time.Whole > Wrap.Whole - 1_000_000 && time.Whole <= Wrap.Whole
                ? new ExactNumber(time.Whole - Wrap.Whole, time.Fraction - Wrap.Fraction)
                : time;
    }

    /// <summary>A first pass: which actions each device has, and how far out of time order the events are.</summary>
    private sealed class LookAhead : Events
    {
        private long latestNs = long.MinValue;

        public LookAhead(ReadContext context, long firstLine)
            : base(context.ForLookAhead(), firstLine) { }

        public override TraceFields Fields => TraceFields.None;

        public HashSet<(int Device, char Action)> Actions { get; } = [];

        public long MaxLateNs { get; private set; }

        protected override void Take(char action, in TraceRecord request, ReadOnlySpan<byte> flags)
        {
            if (request.SizeBytes > 0)
            {
                Actions.Add((request.Device, action));
            }

            latestNs = Math.Max(latestNs, request.TimeNs);
            MaxLateNs = Math.Max(MaxLateNs, latestNs - request.TimeNs);
        }

        protected override void Finish() { }
    }

    private sealed class Requests : Events
    {
        private readonly Lazy<LookAhead> ahead;
        private readonly PriorityQueue<(char Action, TraceRecord Request), (long TimeNs, long Line)> unordered = new();
        private readonly Dictionary<(int Device, long Offset, long Size), Queue<TraceRecord>> inFlight = [];
        private readonly SortedSet<char> chosen = [];

        public Requests(ReadContext context, long firstLine, bool hasResponses)
            : base(context, firstLine)
        {
            Fields =
                TraceFields.Operation
                | TraceFields.Offset
                | TraceFields.Size
                | TraceFields.Device
                | (hasResponses ? TraceFields.Response : TraceFields.None);
            ahead = new Lazy<LookAhead>(() =>
            {
                using var pass = new LookAhead(context, firstLine);
                pass.TryRead(out _);
                return pass;
            });
            context.Log.Note(
                $"Requests are the dispatches (D), each paired with its completion (C) for the response time. Sectors have {context.SectorBytes} bytes."
            );
        }

        public override TraceFields Fields { get; }

        // CPUs' events interleave out of order. One is held back until no earlier one can follow, so that completions meet the right requests.
        protected override void Take(char action, in TraceRecord request, ReadOnlySpan<byte> flags)
        {
            var operation =
                action != ActionOf(request.Device) ? Operation.Other
                : request.SizeBytes > 0 ? Context.Operations.Count(flags)
                : flags is [(byte)'F', ..] or [(byte)'W', ..] ? Context.Operations.Count("flush", Operation.Flush)
                : Context.Operations.Count("command without sectors", Operation.Other);
            unordered.Enqueue((action, request with { Operation = operation }), (request.TimeNs, LineNumber));
            Release(request.TimeNs - ahead.Value.MaxLateNs);
        }

        protected override void Finish()
        {
            Release(long.MaxValue);
            foreach (var request in inFlight.Values.SelectMany(queue => queue))
            {
                Emit(request);
            }
        }

        private char ActionOf(int device)
        {
            var action =
                ahead.Value.Actions.Contains((device, 'D')) ? 'D'
                : ahead.Value.Actions.Contains((device, 'Q')) ? 'Q'
                : ahead.Value.Actions.Contains((device, 'C')) ? 'C'
                : 'D';
            if (chosen.Add(action) && action != 'D')
            {
                Context.Log.Warn(
                    $"A device has no dispatch events, so its {(action == 'Q' ? "queueings (Q), from before merging," : "completions (C)")} stand for its requests."
                );
            }

            return action;
        }

        private void Release(long untilNs)
        {
            while (unordered.TryPeek(out var next, out _) && next.Request.TimeNs <= untilNs)
            {
                unordered.Dequeue();
                Pair(next.Action, next.Request);
            }
        }

        private void Pair(char action, TraceRecord request)
        {
            var key = (request.Device, request.OffsetBytes, request.SizeBytes);
            var start = ActionOf(request.Device);
            if (
                action == start
                && (action == 'C' || request.SizeBytes == 0 || !ahead.Value.Actions.Contains((request.Device, 'C')))
            )
            {
                Emit(request);
            }
            else if (action == start)
            {
                (inFlight.TryGetValue(key, out var queue) ? queue : inFlight[key] = new Queue<TraceRecord>(1)).Enqueue(
                    request
                );
            }
            else if ((action == 'C' || (action, start) is ('R', 'D')) && inFlight.TryGetValue(key, out var waiting))
            {
                // A request that is put back (R) is dispatched again later, and counts then.
                var begun = waiting.Dequeue();
                if (action == 'C')
                {
                    Emit(begun with { ResponseNs = request.TimeNs - begun.TimeNs });
                }

                if (waiting.Count == 0)
                {
                    inFlight.Remove(key);
                }
            }
        }
    }
}
