using StorageLab.Core.Results;

namespace StorageLab.App.Components.Charts;

/// <summary>One run's chart in a figure. <see cref="Run"/> and <see cref="Colour"/> are null outside a comparison.</summary>
public sealed record Layer(Chart Chart, string? Run = null, string? Colour = null);

/// <summary>One chart, or the same chart of several runs, on one pair of axes.</summary>
public sealed record Figure(IReadOnlyList<Layer> Layers)
{
    public Chart First => Layers[0].Chart;

    public bool IsOverlay => Layers[0].Run is not null;

    public string Title => IsOverlay && First.HeatMap is not null ? $"{First.Title}: {Layers[0].Run}" : First.Title;

    public static Figure Of(Chart chart) => new([new Layer(chart)]);

    /// <summary>The points as rows, for those who cannot see the drawing or want its numbers.</summary>
    public Table ToTable()
    {
        if (First.HeatMap is { } map)
        {
            return Table.Create(
                Title,
                [new("x", First.X.Title, First.X.Unit), new("y", First.Y.Title, First.Y.Unit), new("count", map.Title)],
                map.X.Index().SelectMany(x => map.Y.Index().Where(y => map.At(y.Index, x.Index) is not null).Select(y => new object?[] { x.Item, y.Item, map.At(y.Index, x.Index) })));
        }

        var level = First.Series.Select(series => series.Confidence).FirstOrDefault(percent => percent is not null) ?? 95;
        Column[] columns = [new("series", "Series"), new("x", First.X.Title, First.X.Unit), new("y", First.Y.Title, First.Y.Unit), new("low", $"{level}% low"), new("high", $"{level}% high")];
        var width = Layers.Any(layer => layer.Chart.Series.Any(series => series.Low is not null)) ? 5 : 3;
        return Table.Create(First.Title, columns[..width], Layers.SelectMany(layer => layer.Chart.Series.SelectMany(series => series.X.Select((x, index) =>
            new object?[] { layer.Run is null ? series.Name : $"{layer.Run}: {series.Name}", (object?)layer.Chart.X.Categories?[(int)x!] ?? x, series.Y[index], series.Low?[index], series.High?[index] }[..width]))));
    }
}
