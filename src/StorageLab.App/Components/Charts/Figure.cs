using StorageLab.Core.Results;

namespace StorageLab.App.Components.Charts;

/// <summary>One run's chart in a figure. <see cref="Run"/> and <see cref="Colour"/> are null outside a comparison.</summary>
public sealed record Layer(Chart Chart, string? Run = null, string? Colour = null);

/// <summary>One chart, or the same chart of several runs, on one pair of axes.</summary>
public sealed record Figure(IReadOnlyList<Layer> Layers)
{
    public Chart First => Layers[0].Chart;

    public bool IsOverlay => Layers[0].Run is not null;

    /// <summary>The run, where each run's chart of this name stands in a figure of its own.</summary>
    public Runs.Model.Run? Owner { get; init; }

    /// <summary>Tells it from the other figures of a page.</summary>
    public string Key => Owner is null ? First.Name : $"{First.Name}.{Owner.Id}";

    public string Title => Owner is null ? First.Title : $"{First.Title}: {Display.Label(Owner)}";

    /// <summary>How to read it, and what the drawing leaves out.</summary>
    public string Caption
    {
        get
        {
            var all = Layers.SelectMany(layer => layer.Chart.Series).ToList();
            var unplaced = all.Sum(series =>
                series
                    .X.Zip(series.Y)
                    .Take(series.X.Count - (series.Style == SeriesStyle.Histogram ? 1 : 0))
                    .Count(point =>
                        (First.X.Scale == AxisScale.Log && point.First <= 0)
                        || (First.Y.Scale == AxisScale.Log && point.Second <= 0)
                    )
            );
            return string.Join(
                ' ',
                new[]
                {
                    !IsOverlay ? First.Caption
                    : all.Exists(series => series.Secondary)
                        ? "One colour a run. Click a faint entry in the legend to show that series."
                    : "One colour a run.",
                    unplaced > 0
                        ? $"A log axis has no place for {Core.Text.NumberText.Count(unplaced, "point")} at or below zero."
                        : null,
                    all.Exists(series => series.X.Count > Thinning.MaxPoints)
                        ? "Long series are thinned to their highest and lowest points."
                        : null,
                }.OfType<string>()
            );
        }
    }

    public static Figure Of(Chart chart) => new([new Layer(chart)]);

    /// <summary>The points as rows, for those who cannot see the drawing or want its numbers.</summary>
    public Table ToTable()
    {
        if (First.HeatMap is { } map)
        {
            return Table.Create(
                Title,
                [
                    new("x", First.X.Title, First.X.Unit),
                    new("y", First.Y.Title, First.Y.Unit),
                    new("count", map.Values is null ? map.Title : Display.Titled("Value", map.Title)),
                ],
                map.X.Index()
                    .SelectMany(x =>
                        map.Y.Index()
                            .Where(y => map.At(y.Index, x.Index) is not null)
                            .Select(y =>
                                new object?[]
                                {
                                    (object?)First.X.Categories?[x.Index] ?? x.Item,
                                    (object?)First.Y.Categories?[y.Index] ?? y.Item,
                                    map.At(y.Index, x.Index),
                                }
                            )
                    )
            );
        }

        var level = First.Series.Select(series => series.Confidence).FirstOrDefault(percent => percent is not null)
            ?? 95;
        Column[] columns =
        [
            new("series", "Series"),
            new("x", First.X.Title, First.X.Unit),
            new("y", First.Y.Title, First.Y.Unit),
            new("low", $"{level}% low"),
            new("high", $"{level}% high"),
        ];
        var width = Layers.Any(layer => layer.Chart.Series.Any(series => series.Low is not null)) ? 5 : 3;
        return Table.Create(
            First.Title,
            columns[..width],
            Layers.SelectMany(layer =>
                layer.Chart.Series.SelectMany(series =>
                    series.X.Select(
                        (x, index) =>
                            new object?[]
                            {
                                layer.Run is null ? series.Name : $"{layer.Run}: {series.Name}",
                                (object?)layer.Chart.X.Categories?[(int)x!] ?? x,
                                series.Y[index],
                                series.Low?[index],
                                series.High?[index],
                            }[..width]
                    )
                )
            )
        );
    }
}
