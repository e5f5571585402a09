using System.Globalization;
using StorageLab.Core.Results;
using StorageLab.Core.Statistics;

namespace StorageLab.Core.Sweeps;

/// <summary>
/// Charts a sweep's metric over one or two axes. The other axes are held at one value each, since a mean over them
/// would describe no system.
/// </summary>
/// <param name="held">A value for every axis. Those of the axes that a chart shows are not used.</param>
public sealed class SweepCharts(SweepAnalysis analysis, IReadOnlyDictionary<string, string> held)
{
    private static readonly Estimate Missing = new(double.NaN, double.NaN, double.NaN);

    /// <summary>
    /// Charts the metric over <paramref name="x"/>, with a line for each value of <paramref name="group"/>.
    /// </summary>
    public Chart Lines(SweepAxis x, SweepAxis? group)
    {
        List<Series> series = group is null
            ? [BuildLine(analysis.Metric, x, held)]
            : [.. group.Values.Select(value => BuildLine($"{group.Name}={value}", x, With(held, group, value)))];
        var scale = x.IsLog ? AxisScale.Log : AxisScale.Linear;
        var xAxis = x.IsNumeric ? new Axis(x.Label, x.Unit, scale) : CategoryAxis(x);
        var yAxis = new Axis(analysis.Metric, analysis.Unit);
        var caption =
            analysis.Grid.Replications > 1
                ? "Means across seeds, with Student's 95% intervals."
                : "One run a point. Replications would give intervals.";
        return new Chart($"{analysis.Metric}_by_{x.Name}", $"{analysis.Metric} by {x.Name}", xAxis, yAxis, series)
        {
            Caption = caption + DescribeHeldAxes(x, group),
        };
    }

    /// <summary>Charts the metric over two axes as a heat map.</summary>
    public Chart Map(SweepAxis x, SweepAxis y)
    {
        var name = $"{analysis.Metric}_by_{x.Name}_and_{y.Name}";
        var title = $"{analysis.Metric} by {x.Name} and {y.Name}";
        var rows = y.Values.Select(value => BuildMapRow(x, With(held, y, value)));
        return new Chart(name, title, CategoryAxis(x), CategoryAxis(y), Series: [])
        {
            HeatMap = new HeatMap(analysis.Unit, Indexes(x), Indexes(y), Counts: []) { Values = [.. rows] },
            Caption = $"Means across seeds.{DescribeHeldAxes(x, y)}",
        };
    }

    private static Axis CategoryAxis(SweepAxis axis)
    {
        var title = axis.Unit.Length == 0 ? axis.Label : $"{axis.Label} ({axis.Unit})";
        return new Axis(title, "category") { Categories = axis.Values };
    }

    private static List<double> Indexes(SweepAxis axis) =>
        [.. Enumerable.Range(0, axis.Values.Count).Select(index => (double)index)];

    private static Dictionary<string, string> With(
        IReadOnlyDictionary<string, string> settings,
        SweepAxis axis,
        string value
    ) => new(settings) { [axis.Name] = value };

    private Series BuildLine(string name, SweepAxis x, IReadOnlyDictionary<string, string> settings)
    {
        var points = new List<(double X, Estimate Y)>();
        foreach (var (index, value) in x.Values.Index())
        {
            var position = x.IsNumeric ? double.Parse(value, CultureInfo.InvariantCulture) : index;
            points.Add((position, MeanAt(With(settings, x, value)) ?? Missing));
        }

        var series = Series.WithIntervals(name, points.OrderBy(point => point.X));
        return series with { Style = x.IsNumeric ? SeriesStyle.MarkedLine : SeriesStyle.Markers };
    }

    private List<double?> BuildMapRow(SweepAxis x, IReadOnlyDictionary<string, string> settings) =>
        [.. x.Values.Select(value => MeanAt(With(settings, x, value))?.Value)];

    private Estimate? MeanAt(IReadOnlyDictionary<string, string> settings) => analysis.Mean(analysis.Grid.At(settings));

    private string DescribeHeldAxes(SweepAxis x, SweepAxis? y)
    {
        var others = held.Where(setting => setting.Key != x.Name && setting.Key != y?.Name)
            .Select(setting => $"{setting.Key}={setting.Value}")
            .ToList();
        return others.Count > 0 ? $" At {string.Join(", ", others)}." : "";
    }
}
