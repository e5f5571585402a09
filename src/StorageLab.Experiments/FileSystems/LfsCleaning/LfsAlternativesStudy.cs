using StorageLab.Core;
using StorageLab.FileSystems.Lfs;

namespace StorageLab.Experiments.FileSystems;

/// <summary>
/// Replays the trace on a grid of utilizations and idle thresholds, and then with one change of design at a time.
/// </summary>
internal sealed class LfsAlternativesStudy(LfsSimulator simulator, LfsRun chosen, Action<double> progress)
{
    public const double MaxUtilization = 0.95;

    private const double MaxSafeOnDemandShare = 0.01;
    private const int ExpectedReplays = 34;

    private static readonly double[] Utilizations = [0.5, 0.6, 0.7, 0.8, 0.85, 0.9, MaxUtilization];
    private static readonly double[] ThresholdsSeconds = [8, 2, 0.5, 0.1];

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
            var shares = runs.Select(run => run?.Counts.OnDemandShare ?? double.NaN);
            curves.Add(new OnDemandCurve(thresholdSeconds, [.. Utilizations.Zip(shares)]));
            cleansOnDemand |= runs.Any(run => run?.Counts.CleanedOnDemand > 0);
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
            runs.Add(TryReplay(options with { Utilization = utilization }));
        }

        return runs;
    }

    // A utilization counts only if the lower ones pass too, and the trace has put it to the test.
    private static LfsRun? FindHighestSafe(List<LfsRun?> runs)
    {
        var passed = runs.OfType<LfsRun>().TakeWhile(run => run.Counts.OnDemandShare <= MaxSafeOnDemandShare);
        return passed.LastOrDefault(run => run.IsLongEnough || run.Counts.CleanedInBackground > 0);
    }

    private List<LfsDesign> CompareDesigns()
    {
        var options = chosen.Options;
        List<LfsDesign> designs = [new(DesignChange.None, options, chosen)];
        designs.Add(TryDesign(DesignChange.WriteMode, options with { IsSynchronous = !options.IsSynchronous }));
        designs.Add(TryDesign(DesignChange.ThresholdRule, options with { AdaptsThreshold = !options.AdaptsThreshold }));
        foreach (var placement in Placements.Where(placement => placement != options.Placement))
        {
            designs.Add(TryDesign(DesignChange.Placement, options with { Placement = placement }));
        }

        return designs;
    }

    private LfsDesign TryDesign(DesignChange change, LfsOptions options) => new(change, options, TryReplay(options));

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
            var counts = simulator.Run(options, share => progress((finishedReplays + share) / ExpectedReplays));
            return new LfsRun(options, counts);
        }
        catch (InputException)
        {
            // The replay with the user's options has shown that nothing but the room can be wrong.
            return null;
        }
    }
}
