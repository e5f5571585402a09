using StorageLab.Core.Statistics;
using StorageLab.Workloads.Conflicts;

namespace StorageLab.Workloads.Models;

public sealed class ModelArrivals(GapModel model) : IArrivals
{
    // Far longer than a burst, whose parts would otherwise tie batches together.
    private const int BatchUpdates = 8192;

    public double MeanGapSeconds { get; } = model.MeanGapSeconds();

    public bool BatchesLastEquallyLong => false;

    public double ExactTimeToConflict(ReplicaSet replicas) => MeanGapSeconds / model.ConflictsPerUpdate(replicas);

    public Func<ReadOnlyMemory<double>> Batches(RandomSource random)
    {
        var gaps = new double[BatchUpdates];
        var next = model.Sampler(random);
        return () =>
        {
            for (var index = 0; index < gaps.Length; index++)
            {
                gaps[index] = next();
            }

            return gaps;
        };
    }
}
