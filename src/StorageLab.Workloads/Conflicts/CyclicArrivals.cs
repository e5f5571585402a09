using StorageLab.Core.Statistics;

namespace StorageLab.Workloads.Conflicts;

/// <summary>The gaps of a trace, repeated in their order for ever.</summary>
public sealed class CyclicArrivals : IArrivals
{
    private readonly double[] gaps;
    private readonly double cycleSeconds;

    /// <summary>No gap may be negative, and at least one must be above zero.</summary>
    public CyclicArrivals(ReadOnlySpan<double> gapsSeconds)
    {
        gaps = gapsSeconds.ToArray();
        cycleSeconds = gaps.Sum();
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(cycleSeconds, nameof(gapsSeconds));
    }

    public double MeanGapSeconds => cycleSeconds / gaps.Length;

    public double ExactTimeToConflict(ReplicaSet replicas) => cycleSeconds / ConflictsPerCycle(replicas);

    /// <summary>Calculates the expected number of conflicts in one pass over the gaps, in the long run.</summary>
    public double ConflictsPerCycle(ReplicaSet replicas)
    {
        // Update i conflicts with the probability c[i] = (1 - c[i-1]) p(gap i), since the update after a conflict is
        // safe. So each c[i] is a linear function of c[0], intercept + slope c[0], and so is their sum.
        var intercept = 0.0;
        var slope = 1.0;
        var interceptSum = 0.0;
        var slopeSum = 0.0;
        foreach (var gap in gaps)
        {
            var probability = replicas.ConflictProbability(gap);
            intercept = (1 - intercept) * probability;
            slope = -slope * probability;
            interceptSum += intercept;
            slopeSum += slope;
        }

        // In the long run the cycle's last c equals c[0], so c[0] = intercept / (1 - slope).
        return interceptSum + (slopeSum * intercept / (1 - slope));
    }

    public Func<ReadOnlyMemory<double>> Batches(RandomSource random)
    {
        // A batch is a whole number of cycles, since part of one would weigh its bursts wrongly.
        var cycles = (ConflictSimulation.LeastBatchUpdates + gaps.Length - 1) / gaps.Length;
        var batch = cycles == 1 ? gaps : [.. Enumerable.Repeat(gaps, cycles).SelectMany(cycle => cycle)];
        return () => batch;
    }
}
