using StorageLab.Core.Statistics;
using StorageLab.Workloads.Conflicts;

namespace StorageLab.Workloads.Models;

/// <summary>Updates whose gaps are drawn from a burst model.</summary>
public sealed class ModelArrivals(GapModel model) : IArrivals
{
    // A batch must be far longer than a burst, or the bursts that span two batches would make them dependent.
    private const int BatchUpdates = 8192;

    public double MeanGapSeconds { get; } = model.MeanGapSeconds();

    public bool BatchesLastEquallyLong => false;

    public double ExactTimeToConflict(ReplicaSet replicas) => MeanGapSeconds / model.ConflictsPerUpdate(replicas);

    public Func<ReadOnlyMemory<double>> Batches(RandomSource random)
    {
        var gaps = new double[BatchUpdates];
        var nextGap = model.Sampler(random);
        return () =>
        {
            for (var index = 0; index < gaps.Length; index++)
            {
                gaps[index] = nextGap();
            }

            return gaps;
        };
    }
}
