using System.Globalization;
using StorageLab.Core.Results;
using StorageLab.Core.Statistics;

namespace StorageLab.Core.Sweeps;

/// <summary>A sweep's metric over one or two axes. The others are held at one value each, since a mean over them would describe no system.</summary>
/// <param name="analysis">The metric.</param>
/// <param name="held">A value for every axis.</param>
public sealed class SweepCharts(SweepAnalysis analysis, IReadOnlyDictionary<string, string> held)
{
    public Chart Lines(SweepAxis x, SweepAxis? group)
    {
        var places = x
            .Values.Select(
                (value, index) =>
                    (Value: value, X: x.IsNumeric ? double.Parse(value, CultureInfo.InvariantCulture) : index)
            )
            .OrderBy(place => place.X)
            .ToList();
        Series Line(string? member) =>
            Series.WithIntervals(
                member is null ? analysis.Metric : $"{group!.Name}={member}",
                places.Select(place =>
                    (place.X, At(x, place.Value, group, member) ?? new Estimate(double.NaN, double.NaN, double.NaN))
                )
            ) with
            {
                Style = x.IsNumeric ? SeriesStyle.MarkedLine : SeriesStyle.Markers,
            };
        return new Chart(
            $"{analysis.Metric}_by_{x.Name}",
            $"{analysis.Metric} by {x.Name}",
            x.IsNumeric ? new(x.Label, x.Unit, x.IsLog ? AxisScale.Log : AxisScale.Linear) : Named(x),
            new(analysis.Metric, analysis.Unit),
            group is null ? [Line(null)] : [.. group.Values.Select(Line)]
        )
        {
            Caption =
                (
                    analysis.Grid.Replications > 1
                        ? "Means across seeds, with Student's 95% intervals."
                        : "One run a point. Replications would give intervals."
                ) + Holding(x, group),
        };
    }

    public Chart Map(SweepAxis x, SweepAxis y) =>
        new(
            $"{analysis.Metric}_by_{x.Name}_and_{y.Name}",
            $"{analysis.Metric} by {x.Name} and {y.Name}",
            Named(x),
            Named(y),
            []
        )
        {
            HeatMap = new HeatMap(analysis.Unit, [.. Places(x)], [.. Places(y)], [])
            {
                Values = [.. y.Values.Select(row => x.Values.Select(column => At(x, column, y, row)?.Value).ToList())],
            },
            Caption = $"Means across seeds.{Holding(x, y)}",
        };

    private static Axis Named(SweepAxis axis) =>
        new(axis.Unit.Length == 0 ? axis.Label : $"{axis.Label} ({axis.Unit})", "category")
        {
            Categories = axis.Values,
        };

    private static IEnumerable<double> Places(SweepAxis axis) =>
        Enumerable.Range(0, axis.Values.Count).Select(index => (double)index);

    private Estimate? At(SweepAxis x, string place, SweepAxis? group, string? member) =>
        analysis.Mean(
            analysis.Grid.At(
                held.ToDictionary(
                    pair => pair.Key,
                    pair =>
                        pair.Key == x.Name ? place
                        : pair.Key == group?.Name ? member!
                        : pair.Value
                )
            )
        );

    private string Holding(SweepAxis x, SweepAxis? y) =>
        held.Where(pair => pair.Key != x.Name && pair.Key != y?.Name)
            .Select(pair => $"{pair.Key}={pair.Value}")
            .ToList()
            is { Count: > 0 } others
            ? $" At {string.Join(", ", others)}."
            : "";
}
