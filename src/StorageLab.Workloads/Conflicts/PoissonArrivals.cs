using StorageLab.Core.Statistics;

namespace StorageLab.Workloads.Conflicts;

public sealed class PoissonArrivals(double ratePerSecond) : IArrivals
{
    public double MeanGapSeconds => 1 / ratePerSecond;

    // The first update after a conflict is safe; each later one conflicts with the same probability.
    public double ExactTimeToConflict(ReplicaSet replicas) =>
        (1 + (1 / replicas.PoissonConflictProbability(ratePerSecond))) / ratePerSecond;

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
