using StorageLab.Core;
using StorageLab.Core.Results;
using StorageLab.Core.Text;
using StorageLab.FileSystems.Lfs;

namespace StorageLab.Experiments.FileSystems;

/// <summary>The same trace under other settings: how full the volume may get, and what each design would change.</summary>
internal sealed class LfsAlternatives(LfsSimulator simulator, LfsRun chosen, Action<double> progress)
{
    private const double NextToNone = 0.01;
    private const int ExpectedRuns = 34;

    private static readonly double[] Utilizations = [0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95];
    private static readonly double[] ThresholdsSeconds = [8, 2, 0.5, 0.1];

    private int runs;

    public void AddAdvice(ResultBuilder result)
    {
        var grid = ThresholdsSeconds
            .Select(seconds =>
                (
                    Seconds: seconds,
                    Runs: Array.ConvertAll(Utilizations, utilization =>
                        Run(
                            chosen.Options with
                            {
                                Utilization = utilization,
                                IdleThresholdMs = seconds * 1000,
                                AdaptsThreshold = false,
                            }
                        )
                    )
                )
            )
            .ToList();

        // A utilization counts only if the lower ones pass too, and the trace has put it to the test. Of equal thresholds the longest wins, as it disturbs users least.
        var best = grid.Select(row =>
                row.Runs.OfType<LfsRun>()
                    .TakeWhile(run => run.Counts.OnDemandShare <= NextToNone)
                    .LastOrDefault(run => run.IsLongEnough || run.Counts.CleanedInBackground > 0)
            )
            .OfType<LfsRun>()
            .MaxBy(run => run.Options.Utilization);
        result.Metric(
            "safe_utilization",
            "Highest utilization with next to no cleaning on demand",
            best?.Options.Utilization ?? double.NaN,
            whyMissing: "none of those tried is shown to be safe"
        );
        if (best is null)
        {
            result.Finding(
                grid.SelectMany(row => row.Runs).Any(run => run?.Counts.CleanedOnDemand > 0)
                    ? "Wherever this trace needs cleaning, at utilizations from 50% and thresholds from 0.1 s to 8 s, it leaves this drive too little time to do 99% of it in the background."
                    : "The trace writes too little to need cleaning at any utilization up to 95%, so it cannot tell how full the volume may get."
            );
        }
        else
        {
            result.Metric("safe_threshold_s", "The threshold for it", best.Options.IdleThresholdMs / 1000, "s");
            result.Finding(
                $"Up to {100 * best.Options.Utilization:0}% utilization{(best.Options.Utilization == Utilizations[^1] ? ", the highest tried" : "")}, with an idle threshold of "
                    + $"{NumberText.Plain(best.Options.IdleThresholdMs / 1000)} s, at most 1% of this workload's cleaning is on demand. That leaves {NumberText.Bytes(best.Counts.UnusedBytes)} unused "
                    + $"on a volume of {NumberText.Bytes((double)best.Counts.Segments * best.Options.SegmentBytes)}, at a write amplification of {NumberText.Plain(best.Counts.WriteAmplification, digits: 3)}."
                    + (
                        best.IsLongEnough
                            ? ""
                            : $" But the trace writes only {NumberText.Bytes(best.Counts.NewBytes)}, too little to be sure of it."
                    )
            );
        }

        result.Chart(
            new Chart(
                "on_demand",
                "How full may it get?",
                new("Utilization", "share"),
                new("Cleaning on demand", "%") { Min = 0 },
                [
                    .. grid.Select(row =>
                        Series.Create(
                            $"After {NumberText.Plain(row.Seconds)} s",
                            SeriesStyle.Line,
                            Utilizations.Zip(row.Runs, (at, run) => (at, 100 * run?.Counts.OnDemandShare ?? double.NaN))
                        )
                    ),
                ]
            )
            {
                Caption = "One line an idle threshold. A point is missing where the data does not fit.",
            }
        );
    }

    /// <summary>Returns the replay with the other way of writing.</summary>
    public LfsRun? AddDesigns(ResultBuilder result)
    {
        var own = chosen.Options;
        var otherMode = Run(own with { IsSynchronous = !own.IsSynchronous });
        (string Name, LfsRun? Run)[] designs =
        [
            ("As chosen", chosen),
            (own.IsSynchronous ? "NFS-async" : "NFS-sync", otherMode),
            (
                own.AdaptsThreshold ? "Fixed threshold" : "Adaptive threshold",
                Run(own with { AdaptsThreshold = !own.AdaptsThreshold })
            ),
            .. new[]
            {
                ("One log", CleanerPlacement.None),
                ("Cleaned data apart", CleanerPlacement.CleanedApart),
                ("Toward the spindle", CleanerPlacement.TowardSpindle),
            }
                .Where(design => design.Item2 != own.Placement)
                .Select(design => (design.Item1, Run(own with { Placement = design.Item2 }))),
        ];
        result.Table(
            "designs",
            Table.Create(
                "One change at a time",
                [
                    new("design", "Design"),
                    new("on_demand_share", "On demand") { Digits = 3 },
                    new("write_cost", "Write cost") { Digits = 3 },
                    new("write_amplification", "Amplification") { Digits = 3 },
                    new("cleaner_interference", "Interference") { Digits = 3 },
                    new("mean_queue_ms", "Mean delay", "ms") { Digits = 3 },
                    new("log_write_mb_s", "Log writes", "MB/s") { Digits = 3 },
                ],
                designs
                    .Select(design => (design.Name, design.Run?.Counts))
                    .Select(it =>
                        new object?[]
                        {
                            it.Name,
                            it.Counts?.OnDemandShare,
                            it.Counts?.WriteCost(simulator.FullRate),
                            it.Counts?.WriteAmplification,
                            it.Counts?.Interference,
                            it.Counts?.QueueDelaysMs.Mean,
                            it.Counts?.LogWrites.Bytes / it.Counts?.LogWrites.Ms / 1000,
                        }
                    )
            )
        );
        return otherMode;
    }

    // Null where the data does not fit. The user's own replay has shown that nothing else is wrong.
    private LfsRun? Run(LfsOptions options)
    {
        var done = runs++;
        try
        {
            return options == chosen.Options
                ? chosen
                : new LfsRun(options, simulator.Run(options, share => progress((done + share) / ExpectedRuns)));
        }
        catch (InputException)
        {
            return null;
        }
    }
}
