using StorageLab.App.Components.Charts;
using StorageLab.App.Components.Common;
using StorageLab.Core;
using StorageLab.Core.Results;
using StorageLab.Core.Text;
using StorageLab.Runs.Model;

namespace StorageLab.App.Components.Results;

public sealed record ComparedRun(Run Run, ExperimentDefinition? Experiment, Result? Result);

/// <summary>One line of a comparison, with a cell for each run.</summary>
public sealed record ComparedRow(string Label, string Name, IReadOnlyList<ComparedCell> Cells);

public sealed record ComparedCell(string Text, string? Detail = null, string? Change = null, string? Verdict = null);

/// <summary>Runs set side by side. The baseline is the first, unless another is named.</summary>
public sealed class Comparison
{
    public const int MaxRuns = 20;
    public const string VersionsDiffer = "These runs were made by different versions of StorageLab.";

    private static readonly ComparedCell Absent = new(NumberText.Missing);

    public Comparison(IReadOnlyList<ComparedRun> runs, string? baselineId = null, bool setsChartsApart = false)
    {
        (Runs, Baseline) = (runs, runs.MinBy(run => run.Run.Id != baselineId));
        Colours = Palette.ForRuns([.. runs.Select(run => run.Run.Number)]);
        var parameters = runs.Select(run =>
                RunParameters
                    .Of(run.Run, run.Experiment)
                    .Prepend(new(null, "experiment", run.Run.Experiment, null))
                    .ToList()
            )
            .ToList();
        var rows = parameters
            .SelectMany(list => list)
            .DistinctBy(parameter => parameter.Name)
            .Select(first =>
                (
                    First: first,
                    Values: parameters.ConvertAll(list => list.Find(parameter => parameter.Name == first.Name))
                )
            )
            .ToLookup(
                row => row.Values.DistinctBy(value => value?.Text).Count() > 1,
                row => ParameterRow(row.First, row.Values)
            );
        Differing = [.. rows[true]];
        Shared = [.. rows[false]];

        // Runs of one experiment show every metric. Across experiments, only those of one name and unit in more than one of them.
        var isMixed = runs.DistinctBy(run => run.Run.Experiment).Count() > 1;
        Metrics =
        [
            .. runs.SelectMany(run =>
                    (run.Result?.Metrics ?? []).Select(metric =>
                        (run.Run.Experiment, Name: metric.Key, Metric: metric.Value)
                    )
                )
                .GroupBy(it => (it.Name, it.Metric.Unit))
                .Where(alike => !isMixed || alike.DistinctBy(it => it.Experiment).Count() > 1)
                .DistinctBy(alike => alike.Key.Name)
                .Select(alike => MetricRow(alike.Key.Name, alike.First().Metric.Label)),
        ];
        Figures =
        [
            .. runs.SelectMany(
                    (run, index) =>
                        (run.Result?.Charts ?? []).Select(chart =>
                            (run.Run, Layer: new Layer(chart, Display.Label(run.Run), Colours[index]))
                        )
                )
                .GroupBy(it => it.Layer.Chart.Name)
                .Where(alike => !isMixed || alike.DistinctBy(it => it.Run.Experiment).Count() > 1)
                .SelectMany(alike =>
                    setsChartsApart
                    || alike.Any(it => it.Layer.Chart.HeatMap is not null)
                    || alike.DistinctBy(it => (it.Layer.Chart.X.Unit, it.Layer.Chart.Y.Unit)).Count() > 1
                        ? OnOneScale([.. alike.Select(it => it.Layer)])
                            .Zip(alike, (layer, it) => new Figure([layer]) { Owner = it.Run })
                        : [new Figure([.. alike.Select(it => it.Layer)])]
                ),
        ];
    }

    public IReadOnlyList<ComparedRun> Runs { get; }

    public ComparedRun? Baseline { get; }

    public IReadOnlyList<string> Colours { get; }

    public IReadOnlyList<ComparedRow> Differing { get; }

    public IReadOnlyList<ComparedRow> Shared { get; }

    public IReadOnlyList<ComparedRow> Metrics { get; }

    public IReadOnlyList<Figure> Figures { get; }

    /// <summary>Each warning once, with the runs that have it.</summary>
    public IReadOnlyList<string> Warnings =>
        [
            .. Runs.SelectMany(run =>
                    (run.Result?.Warnings ?? []).Select(warning => (Warning: warning, run.Run.Number))
                )
                .GroupBy(item => item.Warning, item => $"#{item.Number}")
                .Select(group => $"{string.Join(", ", group)}: {group.Key}"),
            .. Runs.Select(run => run.Run.Version).OfType<string>().Distinct().Count() > 1
                ? [VersionsDiffer]
                : Array.Empty<string>(),
        ];

    // Charts side by side, each on a scale of its own, would look alike however much they differ. A heat map keeps its own colours.
    private static IEnumerable<Layer> OnOneScale(List<Layer> layers)
    {
        var values = layers
            .SelectMany(layer => layer.Chart.Series)
            .SelectMany(series =>
                series.Style == SeriesStyle.Bars
                    ? series.Y.Append(0)
                    : series.Y.Concat(series.Low ?? []).Concat(series.High ?? [])
            );
        var isLog = layers[0].Chart.Y.Scale == AxisScale.Log;
        var low = values.Where(value => !isLog || value > 0).Min();
        var high = values.Max();
        if (layers.Exists(layer => layer.Chart.HeatMap is not null))
        {
            return layers.Select(layer => new Layer(layer.Chart));
        }

        if (!(low < high) || layers.DistinctBy(layer => (layer.Chart.Y.Unit, layer.Chart.Y.Scale)).Count() > 1)
        {
            return layers;
        }

        // A stack is higher than any of its values.
        var stacks = layers
            .SelectMany(layer =>
                layer
                    .Chart.Series.Where(series => series.Style == SeriesStyle.StackedBars)
                    .SelectMany(series => series.Y.Index())
                    .GroupBy(point => point.Index, point => point.Item)
                    .Select(stack => stack.Sum())
            )
            .ToList();
        (low, high) = (stacks.Count > 0 && !isLog ? 0 : low, stacks.Append(high).Max());
        (low, high) = isLog ? (low / 1.2, high * 1.2) : (low - (0.04 * (high - low)), high + (0.04 * (high - low)));
        return layers.Select(layer =>
            layer with
            {
                Chart = layer.Chart with { Y = layer.Chart.Y with { Min = low, Max = high } },
            }
        );
    }

    // Two datasets may share a name, so the start of the hash stands below it.
    private static ComparedRow ParameterRow(ShownParameter first, List<ShownParameter?> values) =>
        new(
            first.Name == "experiment" ? "Experiment" : first.Label,
            first.Name,
            values.ConvertAll(value =>
                value is null ? Absent : new ComparedCell(value.Value, value.Input?.Sha256[..12])
            )
        );

    private ComparedRow MetricRow(string name, string label)
    {
        var baseline = Baseline?.Result?.Metrics.GetValueOrDefault(name);
        return new ComparedRow(
            label,
            name,
            [
                .. Runs.Select(run => run.Result?.Metrics.GetValueOrDefault(name))
                    .Select(metric =>
                        metric is null
                            ? Absent
                            : new ComparedCell(
                                Display.Value(metric),
                                Display.Interval(metric),
                                Change(baseline, metric),
                                Change(baseline, metric) is null ? null : Verdict(baseline!, metric)
                            )
                    ),
            ]
        );
    }

    private static string? Change(Metric? baseline, Metric metric) =>
        (baseline?.Value, metric.Value) switch
        {
            ({ } from, { } to) when from != to && baseline!.Unit == metric.Unit =>
            // A percentage of a percentage would be taken for a difference in points.
            metric.Unit == "%"
                ? $"{to - from:+0.##;−0.##;0} points"
            : from == 0 ? null
            : from > 0 && to / from >= 10 ? $"×{NumberText.Plain(Math.Round(to / from, 1))}"
            : $"{100 * (to - from) / Math.Abs(from):+0.#;−0.#;0}%",
            _ => null,
        };

    // The sides of the two intervals that face each other add in squares, as they do for independent runs.
    private static string? Verdict(Metric baseline, Metric metric)
    {
        var (lower, higher) = baseline.Value < metric.Value ? (baseline, metric) : (metric, baseline);
        return (lower.High - lower.Value, higher.Value - higher.Low) is ({ } up, { } down)
            ? (higher.Value - lower.Value > double.Hypot(up, down) ? "beyond the noise" : "within the noise")
            : null;
    }
}
