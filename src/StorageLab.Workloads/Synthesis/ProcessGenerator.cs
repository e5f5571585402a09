using StorageLab.Core.Statistics;
using StorageLab.Workloads.Models;

namespace StorageLab.Workloads.Synthesis;

/// <summary>Generates the requests of one copy of one process, in time order.</summary>
internal sealed class ProcessGenerator(
    ProcessModel process,
    SyntheticFile file,
    double traceSeconds,
    SynthesisOptions options,
    DailyCycle? cycle,
    string label,
    bool isOriginal
)
{
    // Fewer requests are an episode, not a process that could go on for longer.
    private const int MinToStretch = 10;
    private const double LongestKeptSeconds = 1;

    private readonly RandomSource random = new(options.Seed, label);

    private double MeanGap => (process.LastS - process.FirstS) / Math.Max(1, process.Requests - 1);

    private double TotalSeconds => traceSeconds * options.LengthFactor;

    /// <summary>Each burst is kept with the probability <paramref name="share"/>.</summary>
    public IEnumerable<SyntheticRequest> Requests(double share)
    {
        var access = process.Access;
        var offset = process.Access.HighBytes;
        var size = 1L;
        var times = share < 1 ? Thinned(Times(), share) : Times();
        foreach (var time in cycle is null ? times : InDailyCycle(times, cycle))
        {
            // A sequential run starts at the stream's lowest offset, and returns there from its highest.
            var continues = random.NextDouble() < access.SequentialShare;
            var places = ((access.HighBytes - access.LowBytes) / access.AlignmentBytes) + 1;
            offset =
                !continues ? access.LowBytes + (access.AlignmentBytes * random.NextLong(places))
                : offset + size <= access.HighBytes ? offset + size
                : access.LowBytes;
            size = access.SizesBytes.Draw(random);
            yield return new SyntheticRequest(time, file, process.Operation, offset, size);
        }
    }

    private IEnumerable<double> Thinned(IEnumerable<double> times, double share)
    {
        var before = double.NegativeInfinity;
        var isKept = false;
        foreach (var time in times)
        {
            isKept = time - before > (process.CutS ?? -1) ? random.NextDouble() < share : isKept;
            before = time;
            if (isKept)
            {
                yield return time;
            }
        }
    }

    private IEnumerable<double> Times()
    {
        if (options.RepeatsLifetimes || process.Requests < MinToStretch || MeanGap == 0)
        {
            var start = isOriginal
                ? process.FirstS
                : random.NextDouble() * (traceSeconds - (process.LastS - process.FirstS));
            return Enumerable
                .Range(0, (int)Math.Ceiling(options.LengthFactor))
                .SelectMany(period => Episode(start + (period * traceSeconds), process.Requests, period))
                .TakeWhile(time => time <= TotalSeconds * (1 + 1e-12));
        }

        // The number of requests is fixed beforehand. Left to chance it would swing widely, since a few long gaps hold nearly all the time.
        var count = Math.Min(
            (long)((options.LengthFactor * process.Requests) + random.NextDouble()),
            1 + (long)((TotalSeconds / MeanGap) + 1e-6)
        );
        var slack = Math.Max(0, TotalSeconds - ((count - 1) * MeanGap));
        return Episode(
            isOriginal ? Math.Min(process.FirstS * options.LengthFactor, slack) : random.NextDouble() * slack,
            count,
            0
        );
    }

    // The same gaps are drawn twice: first to find the factor on the longer ones that gives the stream its mean gap exactly.
    private IEnumerable<double> Episode(double start, long count, int number)
    {
        IEnumerable<double> Gaps()
        {
            var next = process.Gaps?.Sampler(new RandomSource(options.Seed, $"{label}/{number}"));
            for (var gap = 1L; gap < count; gap++)
            {
                yield return next?.Invoke() ?? 0;
            }
        }

        var mean = MeanGap;
        var lifetime = (count - 1) * MeanGap;
        var (shorter, longer) = Gaps()
            .Aggregate((Shorter: 0.0, Longer: 0.0), (sums, gap) =>
                gap > mean ? (sums.Shorter, sums.Longer + gap) : (sums.Shorter + gap, sums.Longer)
            );
        var factor = longer > 0 ? Math.Max(0, lifetime - shorter) / longer : 1;
        var time = start;
        return count == 0 ? [] : Gaps().Select(gap => time += gap > mean ? gap * factor : gap).Prepend(start);
    }

    // Short gaps within a burst keep their length, since bending them would change how bursty the stream is. No hour
    // holds more than a day's events, so no other gap shrinks below a 24th.
    private IEnumerable<double> InDailyCycle(IEnumerable<double> times, DailyCycle days)
    {
        var scale = TotalSeconds > 0 ? days.EvenTime(TotalSeconds) / TotalSeconds : 1;
        var before = 0.0;
        var beforeOnClock = 0.0;
        foreach (var time in times)
        {
            var gap = time - before;
            beforeOnClock =
                gap <= Math.Min(process.CutS ?? 0, LongestKeptSeconds)
                    ? beforeOnClock + gap
                    : Math.Max(beforeOnClock + (gap * scale / 24), days.ClockTime(time * scale));
            before = time;
            yield return beforeOnClock;
        }
    }
}
