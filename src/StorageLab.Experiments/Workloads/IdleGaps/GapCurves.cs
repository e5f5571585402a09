using StorageLab.Core.Statistics;
using StorageLab.Traces;
using StorageLab.Workloads.Idleness;

namespace StorageLab.Experiments.Workloads;

/// <summary>The share of the gaps, and of the idle time, that lies in gaps up to a length.</summary>
internal sealed record CumulativeShare(double Seconds, double CountPercent, double TimePercent);

/// <summary>The gaps that are longer than one length and no longer than another.</summary>
/// <param name="LowSeconds">The lower edge, which the bin excludes.</param>
/// <param name="High">The upper edge, which it includes, with the shares up to there.</param>
/// <param name="Gaps">The number of gaps in the bin.</param>
/// <param name="IdleSeconds">Their total length.</param>
internal sealed record GapBin(double LowSeconds, CumulativeShare High, int Gaps, double IdleSeconds);

/// <summary>Samples a distribution of one gap or more on logarithmic grids.</summary>
internal sealed class GapCurves
{
    /// <summary>With fewer gaps over a threshold, the predictor is very uncertain there.</summary>
    public const int MinPredictorGaps = 10;

    private const int BinsPerDecade = 5;
    private const int PointsPerDecade = 20;

    private readonly GapDistribution gaps;

    public GapCurves(GapDistribution gaps, long thresholdNs)
    {
        this.gaps = gaps;
        BinEdges = BuildGrid(BinsPerDecade);
        Bins = [.. BinEdges.Zip(BinEdges.Skip(1), MeasureBin)];

        var grid = BuildGrid(PointsPerDecade);
        Cumulative = [.. grid.Select(MeasureShare)];
        Predictor = MeasurePredictor(grid, thresholdNs);
    }

    public IReadOnlyList<double> BinEdges { get; }

    public IReadOnlyList<GapBin> Bins { get; }

    public IReadOnlyList<CumulativeShare> Cumulative { get; }

    /// <summary>The chance that a gap which has lasted so many seconds goes on past twice that.</summary>
    public IReadOnlyList<(double Seconds, double Chance)> Predictor { get; }

    /// <summary>
    /// Rounds down, so that "longer than" means the same for the edge as for its whole nanoseconds. The small terms
    /// undo the rounding of powers of ten.
    /// </summary>
    private static long ToEdgeNs(double seconds) =>
        (long)((seconds * TimeUnit.NanosecondsPerSecond * (1 + 1e-15)) + 1e-6);

    private double[] BuildGrid(int perDecade)
    {
        // The grid starts just below the shortest gap, so that the first bin, which excludes its lower edge, holds it.
        var lowSeconds = TimeUnit.ToSeconds(gaps.LengthNs(0)) * 0.999;
        var highSeconds = TimeUnit.ToSeconds(gaps.LengthNs(gaps.Count - 1));
        return LogGrid.Covering(lowSeconds, highSeconds, perDecade);
    }

    private GapBin MeasureBin(double lowSeconds, double highSeconds)
    {
        var lowNs = ToEdgeNs(lowSeconds);
        var highNs = ToEdgeNs(highSeconds);
        var count = gaps.CountOver(lowNs) - gaps.CountOver(highNs);
        var idleNs = gaps.TimeOverNs(lowNs) - gaps.TimeOverNs(highNs);
        return new GapBin(lowSeconds, MeasureShare(highSeconds), count, TimeUnit.ToSeconds(idleNs));
    }

    private CumulativeShare MeasureShare(double seconds)
    {
        var edgeNs = ToEdgeNs(seconds);
        var countPercent = 100 - (100.0 * gaps.CountOver(edgeNs) / gaps.Count);
        var timePercent = 100 - (100.0 * gaps.TimeOverNs(edgeNs) / gaps.TotalNs);
        return new CumulativeShare(seconds, countPercent, timePercent);
    }

    private List<(double Seconds, double Chance)> MeasurePredictor(double[] grid, long thresholdNs)
    {
        var points = new List<(double Seconds, double Chance)>();
        var pausesNs = grid.Select(ToEdgeNs).Append(thresholdNs).Distinct().Order();
        foreach (var pauseNs in pausesNs)
        {
            // The chosen threshold is on the curve as long as any gap passes it.
            var minGaps = pauseNs == thresholdNs ? 1 : Math.Min(MinPredictorGaps, gaps.Count);
            if (pauseNs > 0 && gaps.CountOver(pauseNs) >= minGaps)
            {
                points.Add((TimeUnit.ToSeconds(pauseNs), gaps.ChanceOfTwice(pauseNs).Value));
            }
        }

        return points;
    }
}
