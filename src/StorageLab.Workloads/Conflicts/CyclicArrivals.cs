using StorageLab.Core.Statistics;

namespace StorageLab.Workloads.Conflicts;

/// <summary>The gaps of a trace, repeated in their order for ever.</summary>
public sealed class CyclicArrivals : IArrivals
{
    private readonly double[] gaps;
    private readonly double cycleSeconds;

    /// <summary>The gaps are not negative, and not all zero.</summary>
    public CyclicArrivals(ReadOnlySpan<double> gapsSeconds)
    {
        gaps = gapsSeconds.ToArray();
        cycleSeconds = gaps.Sum();
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(cycleSeconds, nameof(gapsSeconds));
    }

    public double MeanGapSeconds => cycleSeconds / gaps.Length;

    public double ExactTimeToConflict(ReplicaSet replicas) => cycleSeconds / ConflictsPerCycle(replicas);

    /// <summary>The expected number of conflicts in one pass over the gaps, in the long run.</summary>
    public double ConflictsPerCycle(ReplicaSet replicas)
    {
        // Update i conflicts with probability c[i] = (1 - c[i-1]) p(gap i), since the update after a conflict is safe. So each c[i],
        // and their sum, is a + b c[0]; and in the long run the cycle's last c equals c[0].
        var a = 0.0;
        var b = 1.0;
        var sumA = 0.0;
        var sumB = 0.0;
        foreach (var gap in gaps)
        {
            var probability = replicas.ConflictProbability(gap);
            a = (1 - a) * probability;
            b = -b * probability;
            sumA += a;
            sumB += b;
        }

        return sumA + (sumB * a / (1 - b));
    }

    // A batch is a whole number of cycles: part of one would weigh its bursts wrongly.
    public Func<ReadOnlyMemory<double>> Batches(RandomSource random)
    {
        var cycles = (ConflictSimulation.LeastBatchUpdates + gaps.Length - 1) / gaps.Length;
        var batch = cycles == 1 ? gaps : [.. Enumerable.Repeat(gaps, cycles).SelectMany(cycle => cycle)];
        return () => batch;
    }
}
