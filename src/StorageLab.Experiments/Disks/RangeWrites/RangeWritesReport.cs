using StorageLab.Core.Results;

namespace StorageLab.Experiments.Disks;

/// <summary>Reports what range writes gain on the user's own workload.</summary>
internal static class RangeWritesReport
{
    private static readonly MetricDefinition MeanSeek = ReplayReport.MeanSeek with { Headline = true };

    private static readonly MetricDefinition MeanRotation = ReplayReport.MeanRotation with { Headline = true };

    private static readonly MetricDefinition Gain = new("gain_percent", "Time saved against ordinary writes", "%")
    {
        Better = Better.Higher,
        Headline = true,
    };

    private static readonly MetricDefinition Estimates = new("estimates_per_request", "Estimates per request")
    {
        Headline = true,
    };

    private static readonly MetricDefinition OrdinaryService = new(
        "ordinary_service_ms",
        "Mean service time of ordinary writes",
        "ms"
    );

    public static IReadOnlyList<MetricDefinition> Metrics =>
        [
            ReplayReport.MeanService,
            MeanSeek,
            MeanRotation,
            ReplayReport.MeanTransfer,
            ReplayReport.MeanOverhead,
            Gain,
            Estimates,
            OrdinaryService,
        ];

    public static void AddTo(ResultBuilder result, RangeWritesOutcome outcome)
    {
        var totals = outcome.WithRanges;
        result.Metric(ReplayReport.MeanService, totals.MeanServiceWithInterval);
        result.Metric(MeanSeek, totals.MeanSeekMs);
        result.Metric(MeanRotation, totals.MeanRotationMs);
        result.Metric(ReplayReport.MeanTransfer, totals.MeanTransferMs);
        result.Metric(ReplayReport.MeanOverhead, totals.MeanOverheadMs);
        result.Metric(Gain, outcome.GainPercent);
        result.Metric(Estimates, outcome.EstimatesPerRequest);
        result.Metric(OrdinaryService, outcome.Ordinary.MeanServiceWithInterval);
    }
}
