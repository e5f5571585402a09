using StorageLab.Core;
using StorageLab.Core.Statistics;
using StorageLab.Core.Text;
using StorageLab.FileSystems.Cleaning;
using StorageLab.FileSystems.Lfs;

namespace StorageLab.FileSystems.SteadyState;

/// <param name="Amplification">All writes over users' writes, with an interval from batch means.</param>
/// <param name="Drift">The second half's amplification over the first half's, less one; zero if chance explains the difference.</param>
/// <param name="Log">As it stands at the end. Its count of victims leaves out the warm-up.</param>
public sealed record WriteCost(Estimate Amplification, double Drift, BlockLog Log);

/// <summary>Fills a log, warms it up, and measures. A pass is as many writes as there are live blocks.</summary>
public sealed record WriteCostRun(int BlocksPerSegment, double Utilization, CleaningPolicy Policy, Placement Placement)
{
    private const int Batches = 20;

    public double WarmUpPasses { get; init; } = 8;

    public double MeasuredPasses { get; init; } = 8;

    /// <exception cref="LogFullException">The utilization leaves no room to clean.</exception>
    public WriteCost Run(WritePattern pattern, int segments, long seed, Action<double>? progress = null)
    {
        var blocks = Math.Max(2, (int)Math.Round(Utilization * segments * BlocksPerSegment));
        var log = new BlockLog(segments, BlocksPerSegment, blocks, Policy, Placement);
        var random = new RandomSource(seed, "blocks");
        var chosen = new int[4096];
        void Write(long count)
        {
            for (; count > 0; count -= chosen.Length)
            {
                var batch = chosen.AsSpan(0, (int)Math.Min(count, chosen.Length));
                pattern.Draw(batch, blocks, random);
                foreach (var block in batch)
                {
                    log.Write(block);
                }

                progress?.Invoke(log.UserWrites / (blocks * (1 + WarmUpPasses + MeasuredPasses)));
            }
        }

        for (var block = 0; block < blocks; block++)
        {
            log.Write(block);
        }

        Write((long)(WarmUpPasses * blocks));
        return Measure(log, () => Write((long)Math.Ceiling(MeasuredPasses * blocks / Batches)));
    }

    /// <summary>The trace's writes and frees, repeated whole, on a volume that its live blocks fill to the utilization at their peak.</summary>
    public WriteCost Run(FileActivity trace, Action<double>? progress = null)
    {
        var writes = new BlockWrites(trace);
        var segments = (int)Math.Ceiling(writes.PeakBlocks / Utilization / BlocksPerSegment);
        if (segments < 4)
        {
            throw new InputException(
                $"The trace keeps only {NumberText.Count(writes.PeakBlocks, "block")} live, too few for four segments of {BlocksPerSegment}. Use smaller segments, or a longer trace."
            );
        }

        var log = new BlockLog(segments, BlocksPerSegment, writes.Blocks, Policy, Placement);
        long Repeats(double passes) => (long)Math.Ceiling(passes * writes.PeakBlocks / writes.Count);
        var warmUp = 1 + Repeats(WarmUpPasses);
        var perBatch = Repeats(MeasuredPasses / Batches);
        var done = 0.0;
        void Repeat(long times)
        {
            for (; times > 0; times--)
            {
                progress?.Invoke(done++ / (warmUp + (Batches * perBatch)));
                writes.Play(log.Write, log.Free);
            }
        }

        Repeat(warmUp);
        var cost = Measure(log, () => Repeat(perBatch));

        // Repeats of one trace are no independent samples.
        return cost with
        {
            Amplification = cost.Amplification with { Low = double.NaN, High = double.NaN },
        };
    }

    private static WriteCost Measure(BlockLog log, Action batch)
    {
        Array.Clear(log.CleanedByLiveCount);
        var all = new RatioEstimator();
        var halves = new[] { new RatioEstimator(), new RatioEstimator() };
        for (var number = 0; number < Batches; number++)
        {
            var writes = log.UserWrites;
            var copies = log.Copies;
            batch();
            (writes, copies) = (log.UserWrites - writes, log.Copies - copies);
            all.Add(writes + copies, writes);
            halves[2 * number / Batches].Add(writes + copies, writes);
        }

        var first = halves[0].Estimate();
        var second = halves[1].Estimate();
        return new WriteCost(
            all.Estimate(),
            first.High < second.Low || second.High < first.Low ? (second.Value / first.Value) - 1 : 0,
            log
        );
    }
}
