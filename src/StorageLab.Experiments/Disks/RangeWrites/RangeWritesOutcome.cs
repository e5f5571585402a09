using StorageLab.Disks.Simulation;

namespace StorageLab.Experiments.Disks;

/// <summary>How a workload fares with range writes, and with ordinary writes.</summary>
/// <param name="WithRanges">The drive's times with the chosen range.</param>
/// <param name="EstimatesPerRequest">How many targets the scheduler timed for each request, with that range.</param>
/// <param name="Ordinary">The drive's times when each write must go to the block that was drawn for it.</param>
internal sealed record RangeWritesOutcome(ServiceTotals WithRanges, double EstimatesPerRequest, ServiceTotals Ordinary)
{
    public double GainPercent => 100 * (1 - (WithRanges.MeanServiceMs / Ordinary.MeanServiceMs));
}
