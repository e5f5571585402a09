using StorageLab.Core.Results;

namespace StorageLab.Experiments.Disks;

/// <summary>Reports what range writes gain on the user's own workload.</summary>
internal static class RangeWritesReport
{
    public static void AddTo(ResultBuilder result, RangeWritesOutcome outcome)
    {
        var totals = outcome.WithRanges;
        result.Metric(ServiceTimeViews.MeanService, totals.MeanServiceWithInterval);
        result.Metric(RangeWritesMetrics.MeanSeek, totals.MeanSeekMs);
        result.Metric(RangeWritesMetrics.MeanRotation, totals.MeanRotationMs);
        result.Metric(ServiceTimeViews.MeanTransfer, totals.MeanTransferMs);
        result.Metric(ServiceTimeViews.MeanOverhead, totals.MeanOverheadMs);
        result.Metric(RangeWritesMetrics.Gain, outcome.GainPercent);
        result.Metric(RangeWritesMetrics.Estimates, outcome.EstimatesPerRequest);
        result.Metric(RangeWritesMetrics.OrdinaryService, outcome.Ordinary.MeanServiceWithInterval);
    }
}
