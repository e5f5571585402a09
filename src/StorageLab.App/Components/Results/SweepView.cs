using StorageLab.App.Components.Charts;
using StorageLab.Core.Sweeps;
using StorageLab.Core.Text;
using StorageLab.Runs.Model;
using StorageLab.Runs.Sweeps;

namespace StorageLab.App.Components.Results;

/// <summary>
/// A sweep as a reader has asked to see it, through the query parameters <c>metric</c>, <c>goal</c>, <c>x</c>,
/// <c>group</c>, <c>baseline</c> and <c>at.AXIS</c>. One that is missing or unknown takes its default.
/// </summary>
public sealed class SweepView
{
    /// <summary>The value of <c>group</c> that asks for no grouping.</summary>
    public const string NoGroup = "none";

    /// <summary>The start of the query parameters that hold an axis at one value.</summary>
    public const string HeldPrefix = "at.";

    private const int MaxMessages = 5;

    private SweepView(
        SweepAnalysis analysis,
        List<string> metrics,
        IReadOnlyList<SweepMember> members,
        IReadOnlyDictionary<string, string> query
    )
    {
        var grid = analysis.Grid;
        Analysis = analysis;
        Metrics = metrics;
        XAxis = ChooseXAxis(grid, query.GetValueOrDefault("x"));
        GroupAxis = ChooseGroupAxis(grid, XAxis, query.GetValueOrDefault("group"));
        HeldValues = grid.Axes.ToDictionary(axis => axis.Name, axis => ChooseHeldValue(axis, query));
        Baseline = ParseVariant(grid, query.GetValueOrDefault("baseline"));
        Figures = CreateFigures(new SweepCharts(analysis, HeldValues), XAxis, GroupAxis);
        Warnings = [.. ListSweepWarnings(analysis, members), .. ListRunWarnings(members)];
    }

    public SweepAnalysis Analysis { get; }

    public IReadOnlyList<string> Metrics { get; }

    /// <summary>The axis that the metric is drawn against, or null if the sweep varies no parameter.</summary>
    public SweepAxis? XAxis { get; }

    /// <summary>The axis whose values each get a line, or null for a single line.</summary>
    public SweepAxis? GroupAxis { get; }

    /// <summary>The axes that the charts hold at one value.</summary>
    public IEnumerable<SweepAxis> HeldAxes => Analysis.Grid.Axes.Where(axis => axis != XAxis && axis != GroupAxis);

    /// <summary>The value at which each axis is held, by the axis's name.</summary>
    public IReadOnlyDictionary<string, string> HeldValues { get; }

    /// <summary>The variant that differences are taken from, or null for the best one.</summary>
    public int? Baseline { get; }

    public IReadOnlyList<Figure> Figures { get; }

    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Returns null until a run has succeeded.</summary>
    public static SweepView? Create(
        SweepStore store,
        Sweep sweep,
        IReadOnlyList<SweepMember> members,
        IReadOnlyDictionary<string, string> query
    )
    {
        var metrics = store.Metrics(sweep);
        if (metrics.Count == 0)
        {
            return null;
        }

        var metric = metrics.Find(name => name == query.GetValueOrDefault("metric")) ?? metrics[0];
        var analysis = store.Analyse(sweep, metric, query.GetValueOrDefault("goal"));
        return new SweepView(analysis, metrics, members, query);
    }

    /// <summary>Lists each of the runs' messages once, with its count. The most frequent come first.</summary>
    public static List<string> SummariseMessages(IEnumerable<string> messages)
    {
        var counts = messages.CountBy(message => message).OrderByDescending(count => count.Value).ToList();
        var lines = new List<string>();
        foreach (var (message, count) in counts.Take(MaxMessages))
        {
            lines.Add($"{NumberText.Count(count, "run")}: {message}");
        }

        if (counts.Count > MaxMessages)
        {
            lines.Add($"The runs' own pages have {counts.Count - MaxMessages} more.");
        }

        return lines;
    }

    // By default a numeric axis wins over any other, and then the one with the most values.
    private static SweepAxis? ChooseXAxis(SweepGrid grid, string? name) =>
        grid.Axis(name) ?? grid.Axes.MaxBy(axis => (axis.IsNumeric, axis.Values.Count));

    private static SweepAxis? ChooseGroupAxis(SweepGrid grid, SweepAxis? xAxis, string? name)
    {
        if (name == NoGroup)
        {
            return null;
        }

        var candidates = grid.Axes.Where(axis => axis != xAxis).ToList();
        return candidates.Find(axis => axis.Name == name) ?? candidates.FirstOrDefault();
    }

    private static string ChooseHeldValue(SweepAxis axis, IReadOnlyDictionary<string, string> query)
    {
        var requested = query.GetValueOrDefault(HeldPrefix + axis.Name);
        return axis.Values.FirstOrDefault(value => value == requested, axis.Values[0]);
    }

    private static int? ParseVariant(SweepGrid grid, string? text) =>
        ushort.TryParse(text, out var variant) && variant < grid.Variants.Count ? variant : null;

    private static List<Figure> CreateFigures(SweepCharts charts, SweepAxis? xAxis, SweepAxis? groupAxis)
    {
        if (xAxis is null)
        {
            return [];
        }

        List<Figure> figures = [Figure.FromChart(charts.Lines(xAxis, groupAxis))];
        if (groupAxis is not null)
        {
            figures.Add(Figure.FromChart(charts.Map(xAxis, groupAxis)));
        }

        return figures;
    }

    private static IEnumerable<string> ListSweepWarnings(SweepAnalysis analysis, IReadOnlyList<SweepMember> members)
    {
        var succeeded = members.Where(member => member.Status == RunStatus.Succeeded).ToList();
        if (succeeded.Count < members.Count)
        {
            yield return $"{succeeded.Count} of {members.Count} runs have a result, "
                + "and the means and the best row rest on those alone.";
        }

        var runsWithoutValue = succeeded.Count - analysis.Ranked.Sum(analysis.Count);
        if (runsWithoutValue > 0)
        {
            yield return $"{analysis.Metric} has no value in {NumberText.Count(runsWithoutValue, "run")}. "
                + "The means leave those out, which can bias them.";
        }

        var importedRuns = succeeded.Count(member => member.IsImported);
        if (importedRuns > 0)
        {
            yield return $"{NumberText.Count(importedRuns, "result")} came in a bundle, computed elsewhere. "
                + "Clone and edit runs the sweep here.";
        }

        if (succeeded.DistinctBy(member => member.Version).Count() > 1)
        {
            yield return Comparison.VersionsDiffer;
        }
    }

    private static List<string> ListRunWarnings(IReadOnlyList<SweepMember> members)
    {
        var failed = members.Where(member => member.Status == RunStatus.Failed);
        var failures = SummariseMessages(failed.Select(member => $"Failed. {member.Error}"));
        var warnings = SummariseMessages(members.SelectMany(member => member.Warnings));
        return [.. failures, .. warnings];
    }
}
