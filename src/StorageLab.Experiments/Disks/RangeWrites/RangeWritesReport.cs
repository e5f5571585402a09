using StorageLab.Core.Results;

namespace StorageLab.Experiments.Disks;

/// <summary>Reports what range writes gain on the user's own workload.</summary>
internal static class RangeWritesReport
{
    private static readonly MetricDefinition MeanSeek = ServiceTimeViews.MeanSeek with { Headline = true };

    private static readonly MetricDefinition MeanRotation = ServiceTimeViews.MeanRotation with { Headline = true };

    private static readonly MetricDefinition Gain = new("gain_percent", "Time saved against ordinary writes", "%")
    {
        Better = Better.Higher,
        Headline = true,
    };

    private static readonly MetricDefinition Estimates = new("estimates_per_request", "Estimates per request")
    {
        Headline = true,
    };

    public static readonly MetricDefinition OrdinaryService = new(
        "ordinary_service_ms",
        "Mean service time of ordinary writes",
        "ms"
    );

    public static IReadOnlyList<MetricDefinition> Metrics =>
        [
            ServiceTimeViews.MeanService,
            MeanSeek,
            MeanRotation,
            ServiceTimeViews.MeanTransfer,
            ServiceTimeViews.MeanOverhead,
            Gain,
            Estimates,
            OrdinaryService,
        ];

    public static void AddTo(ResultBuilder result, RangeWritesOutcome outcome)
    {
        var totals = outcome.WithRanges;
        result.Metric(ServiceTimeViews.MeanService, totals.MeanServiceWithInterval);
        result.Metric(MeanSeek, totals.MeanSeekMs);
        result.Metric(MeanRotation, totals.MeanRotationMs);
        result.Metric(ServiceTimeViews.MeanTransfer, totals.MeanTransferMs);
        result.Metric(ServiceTimeViews.MeanOverhead, totals.MeanOverheadMs);
        result.Metric(Gain, outcome.GainPercent);
        result.Metric(Estimates, outcome.EstimatesPerRequest);
        result.Metric(OrdinaryService, outcome.Ordinary.MeanServiceWithInterval);
    }
}
