using StorageLab.Core.Results;
using StorageLab.Core.Text;
using StorageLab.FileSystems.Lfs;

namespace StorageLab.Experiments.FileSystems;

/// <summary>Reports how full the volume may get, and what each change of design does.</summary>
internal static class LfsAlternativesReport
{
    private const double MaxSafeOnDemandPercent = 100 * LfsAlternativesStudy.MaxSafeOnDemandShare;

    private static readonly Column[] DesignColumns =
    [
        new("design", "Design"),
        new("on_demand_share", "On demand") { Digits = 3 },
        new("write_cost", "Write cost") { Digits = 3 },
        new("write_amplification", "Amplification") { Digits = 3 },
        new("cleaner_interference", "Interference") { Digits = 3 },
        new("mean_queue_ms", "Mean delay", "ms") { Digits = 3 },
        new("log_write_mb_s", "Log writes", "MB/s") { Digits = 3 },
    ];

    public static void AddTo(ResultBuilder result, LfsAlternatives alternatives, double fullRate)
    {
        AddAdvice(result, alternatives.Search);
        result.Chart(LfsCleaningCharts.OnDemand(alternatives.Search.Curves));

        var rows = alternatives.Designs.Select(design => DesignRow(design, fullRate));
        result.Table("designs", Table.Create("One change at a time", DesignColumns, rows));
    }

    private static void AddAdvice(ResultBuilder result, UtilizationSearch search)
    {
        result.Metric(
            LfsCleaningMetrics.SafeUtilization,
            search.HighestSafe?.Options.Utilization ?? double.NaN,
            whyMissing: "none of those tried is shown to be safe"
        );
        if (search.HighestSafe is { } safe)
        {
            result.Metric(LfsCleaningMetrics.SafeThreshold, safe.IdleThresholdSeconds);
            result.Finding(DescribeSafeRun(safe));
        }
        else if (search.CleansOnDemand)
        {
            result.Finding(DescribeTooLittleIdleTime());
        }
        else
        {
            var maxPercent = 100 * LfsAlternativesStudy.MaxUtilization;
            result.Finding(
                $"The trace writes too little to need cleaning at any utilization up to {maxPercent:0}%, "
                    + "so it cannot tell how full the volume may get."
            );
        }
    }

    private static string DescribeTooLittleIdleTime()
    {
        var minPercent = 100 * LfsAlternativesStudy.MinUtilization;
        var minThreshold = NumberText.Plain(LfsAlternativesStudy.MinThresholdSeconds);
        var maxThreshold = NumberText.Plain(LfsAlternativesStudy.MaxThresholdSeconds);
        var backgroundPercent = 100 - MaxSafeOnDemandPercent;
        return $"Wherever this trace needs cleaning, at utilizations from {minPercent:0}% "
            + $"and thresholds from {minThreshold} s to {maxThreshold} s, "
            + $"it leaves this drive too little time to do {backgroundPercent:0}% of it in the background.";
    }

    private static string DescribeSafeRun(LfsRun run)
    {
        var percent = 100 * run.Options.Utilization;
        var highestTried = run.Options.Utilization == LfsAlternativesStudy.MaxUtilization ? ", the highest tried" : "";
        var threshold = NumberText.Plain(run.IdleThresholdSeconds);
        var unused = NumberText.Bytes(run.Statistics.UnusedBytes);
        var volume = NumberText.Bytes(run.VolumeBytes);
        var amplification = NumberText.Plain(run.Statistics.WriteAmplification, digits: 3);
        var advice =
            $"Up to {percent:0}% utilization{highestTried}, with an idle threshold of {threshold} s, "
            + $"at most {MaxSafeOnDemandPercent:0}% of this workload's cleaning is on demand. "
            + $"That leaves {unused} unused on a volume of {volume}, at a write amplification of {amplification}.";
        if (run.IsLongEnough)
        {
            return advice;
        }

        var written = NumberText.Bytes(run.Statistics.NewBytes);
        return $"{advice} But the trace writes only {written}, too little to be sure of it.";
    }

    private static object?[] DesignRow(LfsDesign design, double fullRate)
    {
        var statistics = design.Run?.Statistics;
        return
        [
            DesignName(design),
            statistics?.OnDemandShare,
            statistics?.WriteCost(fullRate),
            statistics?.WriteAmplification,
            statistics?.Interference,
            statistics?.QueueDelaysMs.Mean,
            design.Run?.LogWriteMbPerSecond,
        ];
    }

    private static string DesignName(LfsDesign design) =>
        design.Change switch
        {
            DesignChange.WriteMode => LfsCleaningReport.WriteModeName(design.Options),
            DesignChange.ThresholdRule => design.Options.AdaptsThreshold ? "Adaptive threshold" : "Fixed threshold",
            DesignChange.Placement => PlacementName(design.Options.Placement),
            _ => "As chosen",
        };

    private static string PlacementName(CleanerPlacement placement) =>
        placement switch
        {
            CleanerPlacement.CleanedApart => "Cleaned data apart",
            CleanerPlacement.TowardSpindle => "Toward the spindle",
            _ => "One log",
        };
}
