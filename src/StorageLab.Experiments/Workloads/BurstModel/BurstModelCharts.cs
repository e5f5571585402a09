using StorageLab.Core.Results;
using StorageLab.Core.Text;
using StorageLab.Workloads.Bursts;
using StorageLab.Workloads.Models;

namespace StorageLab.Experiments.Workloads;

/// <summary>The charts that set one stream against its model, after the paper's figures.</summary>
internal static class BurstModelCharts
{
    private const int MaxEvents = 1000;
    private const int MaxSegments = 200;

    // A rate at which one pass over the trace expects fewer conflicts is left off the chart.
    private const double MinChartedConflicts = 0.01;

    private static readonly Axis CumulativeAxis = new("Share up to this length", "%") { Min = 0, Max = 102 };

    public static void AddTo(ResultBuilder result, ModelComparison comparison)
    {
        var clustering = comparison.Clustering;
        result.Chart(DrawCountingProcess(comparison));
        result.Chart(DrawMergeHeights(clustering));

        var interTitle = clustering.CutSeconds is null ? "Times between events" : "Times between bursts";
        var interGaps = clustering.Gaps.All[clustering.IntraGaps..];
        result.Chart(DrawDistribution("inter_cluster", interTitle, interGaps, comparison.InterQuantiles));
        if (clustering.CutSeconds is not null)
        {
            var intraGaps = clustering.Gaps.All[..clustering.IntraGaps];
            result.Chart(
                DrawDistribution("intra_cluster", "Times within bursts", intraGaps, comparison.IntraQuantiles)
            );
            result.Chart(DrawBurstSizes(comparison));
        }

        result.Chart(DrawTimeToConflict(comparison.Errors));
    }

    private static Chart DrawCountingProcess(ModelComparison comparison)
    {
        var gaps = comparison.TraceGaps;
        var shownGaps = Math.Min(gaps.Length, MaxEvents - 1);
        var events = CountEvents(gaps.Take(shownGaps));
        var generatedEvents = CountEvents(comparison.GeneratedGaps.Take(shownGaps));
        var generated = Series.Create("Generated", SeriesStyle.Step, generatedEvents) with { Secondary = true };
        List<Series> series = [Series.Create("Trace", SeriesStyle.Step, events), generated];
        if (comparison.Clustering.CutSeconds is { } cutSeconds)
        {
            var burstStarts = events.Where((_, index) => index == 0 || gaps[index - 1] > cutSeconds);
            series.Add(Series.Create("Start of a burst", SeriesStyle.Markers, burstStarts));
        }

        var caption =
            "A steep rise is a burst. The generated line is one random draw, and should look alike, not the same.";
        if (shownGaps < gaps.Length)
        {
            caption += $" The first {NumberText.Plain(MaxEvents)} requests are shown.";
        }

        var timeAxis = new Axis("Time since the stream's first request", "s");
        var countAxis = new Axis("Requests so far", "count") { Min = 0 };
        return new Chart("counting_process", "Counting process", timeAxis, countAxis, series) { Caption = caption };
    }

    /// <summary>Lists the time of each event with the number of events so far. The first comes at time zero.</summary>
    private static List<(double Seconds, double Events)> CountEvents(IEnumerable<double> gaps)
    {
        List<(double Seconds, double Events)> points = [(0, 1)];
        var seconds = 0.0;
        foreach (var gap in gaps)
        {
            seconds += gap;
            points.Add((seconds, points.Count + 1));
        }

        return points;
    }

    private static Chart DrawMergeHeights(Clustering clustering)
    {
        var gaps = clustering.Gaps;
        var merges = clustering.IntraGaps;

        // The line always passes through the two merges beside the cut.
        var ranks = SampleRanks(gaps.Count).Concat([merges - 1, merges]).Where(rank => rank >= 0).Distinct().Order();
        List<Series> series = [Series.Create("Merge height", SeriesStyle.Line, ranks.Select(ToPoint))];
        if (merges > 0)
        {
            series.Add(Series.Create("The cut", SeriesStyle.Markers, [ToPoint(merges - 1), ToPoint(merges)]));
        }

        var mergeAxis = new Axis("Merge", "count");
        var heightAxis = new Axis("Gap closed by the merge", "s", AxisScale.Log);
        return new Chart("merge_heights", "Merge heights", mergeAxis, heightAxis, series)
        {
            Caption = DescribeCut(clustering),
        };

        (double Merge, double Height) ToPoint(int rank) => (rank + 1, HideZero(gaps[rank]));
    }

    private static string DescribeCut(Clustering clustering) =>
        clustering.Kind switch
        {
            ProcessKind.Bursty => "The dots are the last merge made and the first refused, "
                + $"which leaves {NumberText.Count(clustering.Clusters, "cluster")}.",
            ProcessKind.Poisson => "The stream passes the Poisson test, so it is not clustered.",
            ProcessKind.Regular => "The stream is not Poisson, yet the rule finds no cut: it is one cluster.",
            _ => "There are too few gaps to cluster.",
        };

    private static Chart DrawDistribution(
        string name,
        string title,
        ReadOnlySpan<double> sortedGaps,
        IEnumerable<GapQuantile> modelQuantiles
    )
    {
        var tracePoints = new List<(double Seconds, double Percent)>();
        foreach (var rank in SampleRanks(sortedGaps.Length))
        {
            tracePoints.Add((HideZero(sortedGaps[rank]), 100.0 * (rank + 1) / sortedGaps.Length));
        }

        var modelPoints = modelQuantiles.Select(quantile => (HideZero(quantile.Seconds), 100 * quantile.Share));
        Series[] series =
        [
            Series.Create("Trace", SeriesStyle.Step, tracePoints),
            Series.Create("Model", SeriesStyle.Reference, modelPoints),
        ];
        var zeroGaps = sortedGaps.Count(0.0);
        var caption =
            zeroGaps > 0 ? $"{NumberText.Count(zeroGaps, "gap")} of zero cannot be drawn on this axis." : null;
        return new Chart(name, title, new Axis("Gap", "s", AxisScale.Log), CumulativeAxis, series)
        {
            Caption = caption,
        };
    }

    private static Chart DrawBurstSizes(ModelComparison comparison)
    {
        Series[] series =
        [
            DrawSizeDistribution("Trace", comparison.TraceBurstSizes),
            DrawSizeDistribution("Model", comparison.GeneratedBurstSizes),
        ];
        var sizeAxis = new Axis("Size", "requests", AxisScale.Log);
        var shareAxis = CumulativeAxis with { Title = "Share up to this size" };
        return new Chart("cluster_sizes", "Burst sizes", sizeAxis, shareAxis, series);
    }

    private static Series DrawSizeDistribution(string name, IReadOnlyList<int> sizes)
    {
        var points = new List<(double Size, double Percent)>();
        var burstsSoFar = 0;
        foreach (var (size, bursts) in sizes.CountBy(size => size).OrderBy(bin => bin.Key))
        {
            burstsSoFar += bursts;
            points.Add((size, 100.0 * burstsSoFar / sizes.Count));
        }

        return Series.Create(name, SeriesStyle.Step, SampleRanks(points.Count).Select(rank => points[rank]));
    }

    private static Chart DrawTimeToConflict(IEnumerable<ModelError> errors)
    {
        var shown = errors
            .Where(error => error.TraceConflicts >= MinChartedConflicts)
            .OrderBy(error => error.RatePerSecond)
            .ToList();
        var tracePoints = shown.Select(error => (error.RatePerSecond, error.TraceSeconds));
        var modelPoints = shown.Select(error => (error.RatePerSecond, error.ModelSeconds));
        Series[] series =
        [
            Series.Create("Trace", SeriesStyle.Markers, tracePoints),
            Series.Create("Model", SeriesStyle.Reference, modelPoints),
        ];
        var rateAxis = new Axis("Propagation rate", "1/s", AxisScale.Log);
        var timeAxis = new Axis("Mean time to conflict", "s", AxisScale.Log);
        return new Chart("time_to_conflict", "Mean time to conflict", rateAxis, timeAxis, series)
        {
            Caption = "Both are exact. Rates at which the trace has next to no conflicts are left out.",
        };
    }

    /// <summary>Picks evenly spaced ranks, from the first to the last, so that a long curve has few points.</summary>
    private static IEnumerable<int> SampleRanks(int count) =>
        Enumerable.Range(0, MaxSegments + 1).Select(step => (int)((count - 1L) * step / MaxSegments)).Distinct();

    /// <summary>A logarithmic axis has no place for zero, so it becomes a hole in the line.</summary>
    private static double HideZero(double value) => value > 0 ? value : double.NaN;
}
