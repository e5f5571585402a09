using StorageLab.App.Components.Charts;
using StorageLab.Core.Sweeps;
using StorageLab.Core.Text;
using StorageLab.Runs.Model;
using StorageLab.Runs.Sweeps;

namespace StorageLab.App.Components.Results;

/// <summary>A sweep as a reader has asked to see it, by the names metric, goal, x, group, baseline and at.AXIS. What is missing or unknown takes its default.</summary>
public sealed class SweepView
{
    public const string None = "none";
    public const string HeldPrefix = "at.";

    private const int MaxMessages = 5;

    private SweepView(
        SweepAnalysis analysis,
        List<string> metrics,
        IReadOnlyList<SweepMember> members,
        IReadOnlyDictionary<string, string> asked
    )
    {
        Analysis = analysis;
        Metrics = metrics;
        var grid = analysis.Grid;
        X = grid.Axis(asked.GetValueOrDefault("x")) ?? grid.Axes.MaxBy(axis => (axis.IsNumeric, axis.Values.Count));
        Group =
            asked.GetValueOrDefault("group") == None
                ? null
                : grid.Axes.Where(axis => axis != X).MinBy(axis => axis.Name != asked.GetValueOrDefault("group"));
        Held = grid.Axes.ToDictionary(
            axis => axis.Name,
            axis =>
                axis.Values.FirstOrDefault(
                    value => value == asked.GetValueOrDefault(HeldPrefix + axis.Name),
                    axis.Values[0]
                )
        );
        Baseline =
            ushort.TryParse(asked.GetValueOrDefault("baseline"), out var variant) && variant < grid.Variants.Count
                ? variant
                : null;
        var charts = new SweepCharts(analysis, Held);
        Figures =
            X is null ? []
            : Group is null ? [Figure.Of(charts.Lines(X, null))]
            : [Figure.Of(charts.Lines(X, Group)), Figure.Of(charts.Map(X, Group))];
        var succeeded = members.Where(member => member.Status == RunStatus.Succeeded).ToList();
        var lacking = succeeded.Count - analysis.Ranked.Sum(analysis.Count);
        Warnings =
        [
            .. new[]
            {
                succeeded.Count < members.Count
                    ? $"{succeeded.Count} of {members.Count} runs have a result, and the means and the best row rest on those alone."
                    : null,
                lacking > 0
                    ? $"{analysis.Metric} has no value in {NumberText.Count(lacking, "run")}. The means leave those out, which can bias them."
                    : null,
                succeeded.Count(member => member.IsImported) is > 0 and var imported
                    ? $"{NumberText.Count(imported, "result")} came in a bundle, computed elsewhere. Clone and edit runs the sweep here."
                    : null,
                succeeded.DistinctBy(member => member.Version).Count() > 1 ? Comparison.VersionsDiffer : null,
            }.OfType<string>(),
            .. Gathered(
                members.Where(member => member.Status == RunStatus.Failed).Select(member => $"Failed. {member.Error}")
            ),
            .. Gathered(members.SelectMany(member => member.Warnings)),
        ];
    }

    public SweepAnalysis Analysis { get; }

    public IReadOnlyList<string> Metrics { get; }

    public SweepAxis? X { get; }

    public SweepAxis? Group { get; }

    /// <summary>The axes that the charts hold at one value.</summary>
    public IEnumerable<SweepAxis> Others => Analysis.Grid.Axes.Where(axis => axis != X && axis != Group);

    public IReadOnlyDictionary<string, string> Held { get; }

    /// <summary>Null for the best variant.</summary>
    public int? Baseline { get; }

    public IReadOnlyList<Figure> Figures { get; }

    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Null until a run has succeeded.</summary>
    public static SweepView? Of(
        SweepStore store,
        Sweep sweep,
        IReadOnlyList<SweepMember> members,
        IReadOnlyDictionary<string, string> asked
    ) =>
        store.Metrics(sweep) is [var first, ..] metrics
            ? new SweepView(
                store.Analyse(
                    sweep,
                    metrics.Find(metric => metric == asked.GetValueOrDefault("metric")) ?? first,
                    asked.GetValueOrDefault("goal")
                ),
                metrics,
                members,
                asked
            )
            : null;

    /// <summary>The runs' messages, each once with its count, the rarest last.</summary>
    public static List<string> Gathered(IEnumerable<string> messages)
    {
        var counts = messages.CountBy(message => message).OrderByDescending(message => message.Value).ToList();
        return
        [
            .. counts.Take(MaxMessages).Select(message => $"{NumberText.Count(message.Value, "run")}: {message.Key}"),
            .. counts.Count > MaxMessages
                ? [$"The runs' own pages have {counts.Count - MaxMessages} more."]
                : Array.Empty<string>(),
        ];
    }
}
