using StorageLab.Core.Statistics;

namespace StorageLab.Workloads.Conflicts;

/// <summary>Updates with independent, exponential gaps.</summary>
public sealed class PoissonArrivals(double ratePerSecond) : IArrivals
{
    public double MeanGapSeconds => 1 / ratePerSecond;

    public double ExactTimeToConflict(ReplicaSet replicas)
    {
        // The first update after a conflict is safe, and each later one conflicts with the same probability.
        var updatesPerConflict = 1 + (1 / replicas.PoissonConflictProbability(ratePerSecond));
        return updatesPerConflict / ratePerSecond;
    }

    public Func<ReadOnlyMemory<double>> Batches(RandomSource random)
    {
        var gaps = new double[ConflictSimulation.LeastBatchUpdates];
        return () =>
        {
            var mean = MeanGapSeconds;
            for (var index = 0; index < gaps.Length; index++)
            {
                gaps[index] = random.NextExponential(mean);
            }

            return gaps;
        };
    }
}
