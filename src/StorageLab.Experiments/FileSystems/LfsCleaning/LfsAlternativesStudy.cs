using StorageLab.Core;
using StorageLab.FileSystems.Lfs;

namespace StorageLab.Experiments.FileSystems;

/// <summary>
/// Replays the trace on a grid of utilizations and idle thresholds, and then with one change of design at a time.
/// </summary>
internal sealed class LfsAlternativesStudy(LfsSimulator simulator, LfsRun chosen, Action<double> progress)
{
    public const double MinUtilization = 0.5;
    public const double MaxUtilization = 0.95;
    public const double MinThresholdSeconds = 0.1;
    public const double MaxThresholdSeconds = 8;
    public const double MaxSafeOnDemandShare = 0.01;

    // The grid takes 28 replays, and the designs a few more. The progress is scaled by a little more than their sum.
    private const int ExpectedReplays = 34;

    private static readonly double[] Utilizations = [MinUtilization, 0.6, 0.7, 0.8, 0.85, 0.9, MaxUtilization];
    private static readonly double[] ThresholdsSeconds = [MaxThresholdSeconds, 2, 0.5, MinThresholdSeconds];

    private static readonly CleanerPlacement[] Placements =
    [
        CleanerPlacement.None,
        CleanerPlacement.CleanedApart,
        CleanerPlacement.TowardSpindle,
    ];

    private int startedReplays;

    public LfsAlternatives Run()
    {
        var search = SearchUtilizations();
        var designs = CompareDesigns();
        return new LfsAlternatives(search, designs);
    }

    private UtilizationSearch SearchUtilizations()
    {
        var curves = new List<OnDemandCurve>();
        var safeRuns = new List<LfsRun>();
        var cleansOnDemand = false;
        foreach (var thresholdSeconds in ThresholdsSeconds)
        {
            var runs = ReplayAtEachUtilization(thresholdSeconds);
            var shares = runs.Select(run => run?.Statistics.OnDemandShare ?? double.NaN);
            curves.Add(new OnDemandCurve(thresholdSeconds, [.. Utilizations.Zip(shares)]));
            cleansOnDemand |= runs.Any(run => run?.Statistics.CleanedOnDemand > 0);
            if (FindHighestSafe(runs) is { } safe)
            {
                safeRuns.Add(safe);
            }
        }

        // Among thresholds that are equally good, the first and longest wins, as it disturbs users least.
        var highestSafe = safeRuns.MaxBy(run => run.Options.Utilization);
        return new UtilizationSearch(curves, highestSafe, cleansOnDemand);
    }

    private List<LfsRun?> ReplayAtEachUtilization(double thresholdSeconds)
    {
        var options = chosen.Options with { IdleThresholdMs = thresholdSeconds * 1000, AdaptsThreshold = false };
        var runs = new List<LfsRun?>();
        foreach (var utilization in Utilizations)
        {
            var run = TryReplay(options with { Utilization = utilization });
            runs.Add(run);
        }

        return runs;
    }

    // A utilization counts only if the lower ones pass too, and the trace has put it to the test.
    private static LfsRun? FindHighestSafe(List<LfsRun?> runs)
    {
        var passed = runs.OfType<LfsRun>().TakeWhile(run => run.Statistics.OnDemandShare <= MaxSafeOnDemandShare);
        return passed.LastOrDefault(run => run.IsLongEnough || run.Statistics.CleanedInBackground > 0);
    }

    private List<LfsDesign> CompareDesigns()
    {
        var options = chosen.Options;
        var unchanged = new LfsDesign(DesignChange.None, options, chosen);
        var otherWriteMode = ReplayDesign(
            DesignChange.WriteMode,
            options with
            {
                IsSynchronous = !options.IsSynchronous,
            }
        );
        var otherThresholdRule = ReplayDesign(
            DesignChange.ThresholdRule,
            options with
            {
                AdaptsThreshold = !options.AdaptsThreshold,
            }
        );

        List<LfsDesign> designs = [unchanged, otherWriteMode, otherThresholdRule];
        foreach (var placement in Placements.Where(placement => placement != options.Placement))
        {
            var otherPlacement = ReplayDesign(DesignChange.Placement, options with { Placement = placement });
            designs.Add(otherPlacement);
        }

        return designs;
    }

    private LfsDesign ReplayDesign(DesignChange change, LfsOptions options)
    {
        var run = TryReplay(options);
        return new LfsDesign(change, options, run);
    }

    /// <summary>Returns null if the data does not fit.</summary>
    private LfsRun? TryReplay(LfsOptions options)
    {
        var finishedReplays = startedReplays;
        startedReplays++;
        if (options == chosen.Options)
        {
            return chosen;
        }

        try
        {
            var statistics = simulator.Run(options, share => progress((finishedReplays + share) / ExpectedReplays));
            return new LfsRun(options, statistics);
        }
        catch (InputException)
        {
            // The replay with the user's options has shown that nothing but the room can be wrong.
            return null;
        }
    }
}
