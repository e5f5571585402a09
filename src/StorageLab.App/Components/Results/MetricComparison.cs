using StorageLab.Core.Results;
using StorageLab.Core.Text;

namespace StorageLab.App.Components.Results;

/// <summary>Sets the metrics of runs side by side, each with its change against the baseline.</summary>
internal static class MetricComparison
{
    // From this ratio on, a change is shown as a factor and not as a percentage.
    private const double MinFactor = 10;

    /// <summary>
    /// With <paramref name="sharedOnly"/>, a metric has a row only if several experiments give it the same name and
    /// unit.
    /// </summary>
    public static List<ComparedRow> CreateRows(IReadOnlyList<ComparedRun> runs, ComparedRun? baseline, bool sharedOnly)
    {
        var groups = runs.SelectMany(ListMetrics).GroupBy(metric => (metric.Name, metric.Unit));
        if (sharedOnly)
        {
            groups = groups.Where(SpansExperiments);
        }

        var metrics = groups.Select(group => group.First()).DistinctBy(metric => metric.Name);
        return [.. metrics.Select(metric => CreateRow(metric, runs, baseline))];
    }

    private static IEnumerable<MetricHeading> ListMetrics(ComparedRun compared)
    {
        foreach (var (name, metric) in compared.Result?.Metrics ?? [])
        {
            yield return new MetricHeading(compared.Run.Experiment, name, metric.Label, metric.Unit);
        }
    }

    private static bool SpansExperiments(IEnumerable<MetricHeading> metrics) =>
        metrics.DistinctBy(metric => metric.Experiment).Count() > 1;

    private static ComparedRow CreateRow(MetricHeading heading, IReadOnlyList<ComparedRun> runs, ComparedRun? baseline)
    {
        var baselineMetric = FindMetric(baseline, heading.Name);
        var cells = runs.Select(compared => CreateCell(FindMetric(compared, heading.Name), baselineMetric));
        return new ComparedRow(heading.Label, heading.Name, [.. cells]);
    }

    private static Metric? FindMetric(ComparedRun? compared, string name) =>
        compared?.Result?.Metrics.GetValueOrDefault(name);

    private static ComparedCell CreateCell(Metric? metric, Metric? baseline)
    {
        if (metric is null)
        {
            return ComparedCell.Absent;
        }

        var change = DescribeChange(baseline, metric);
        var verdict = change is null ? null : JudgeChange(baseline!, metric);
        return new ComparedCell(Display.Value(metric), Display.Interval(metric), change, verdict);
    }

    /// <summary>Returns null if the values are equal, or cannot be compared.</summary>
    private static string? DescribeChange(Metric? baseline, Metric metric)
    {
        if (baseline?.Value is not { } from || metric.Value is not { } to)
        {
            return null;
        }

        if (from == to || baseline.Unit != metric.Unit)
        {
            return null;
        }

        // A percentage of a percentage would be taken for a difference in points.
        if (metric.Unit == "%")
        {
            return $"{to - from:+0.##;−0.##;0} points";
        }

        if (from == 0)
        {
            return null;
        }

        var factor = to / from;
        if (from > 0 && factor >= MinFactor)
        {
            return $"×{NumberText.Plain(Math.Round(factor, 1))}";
        }

        var percent = 100 * (to - from) / Math.Abs(from);
        return $"{percent:+0.#;−0.#;0}%";
    }

    /// <summary>Returns null unless both metrics have an interval.</summary>
    private static string? JudgeChange(Metric baseline, Metric metric)
    {
        var baselineIsLower = baseline.Value < metric.Value;
        var lower = baselineIsLower ? baseline : metric;
        var higher = baselineIsLower ? metric : baseline;
        var upwardMargin = lower.High - lower.Value;
        var downwardMargin = higher.Value - higher.Low;
        if (upwardMargin is null || downwardMargin is null)
        {
            return null;
        }

        // The sides of the two intervals that face each other add in squares, as they do for independent runs.
        var noise = double.Hypot(upwardMargin.Value, downwardMargin.Value);
        return higher.Value - lower.Value > noise ? "beyond the noise" : "within the noise";
    }

    private sealed record MetricHeading(string Experiment, string Name, string Label, string Unit);
}
