using StorageLab.Core.Results;

namespace StorageLab.App.Components.Charts;

/// <summary>The range and ticks of one axis, in Plotly's terms: a log axis counts in powers of ten.</summary>
/// <param name="Title">With the unit.</param>
/// <param name="IsLog">Whether the scale is logarithmic.</param>
/// <param name="Range">Null to let Plotly follow the data.</param>
/// <param name="TickStep">Null to let Plotly choose.</param>
internal sealed record AxisView(string Title, bool IsLog, IList<object>? Range, object? TickStep)
{
    private const double Margin = 0.04;
    private const int MaxLogTicks = 10;

    /// <summary>Whether a log axis is short and near 1, where "20" reads better than "2×10".</summary>
    public bool SpellsOut { get; private init; }

    public static AxisView Of(Figure figure, Func<Chart, Axis> pick, Func<Series, IEnumerable<double?>> values)
    {
        var axis = pick(figure.First);
        var isLog = axis.Scale == AxisScale.Log;
        var title = PlotlyTraces.Escape(axis.Categories is null ? Display.Titled(axis.Title, axis.Unit) : axis.Title);
        double? Place(double? value) =>
            !isLog ? value
            : value > 0 ? Math.Log10(value.Value)
            : null;
        var extents = figure
            .Layers.Select(layer =>
            {
                var stacks = layer
                    .Chart.Series.Where(series => series.Style == SeriesStyle.StackedBars)
                    .SelectMany(series => values(series).Index())
                    .GroupBy(point => point.Index, point => point.Item);
                var places = layer
                    .Chart.Series.SelectMany(values)
                    .Concat(stacks.Select(stack => stack.Sum()))
                    .Select(Place)
                    .ToList();
                return (
                    Low: Place(pick(layer.Chart).Min) ?? places.Min(),
                    High: Place(pick(layer.Chart).Max) ?? places.Max()
                );
            })
            .ToList();
        if (
            (extents.Min(extent => extent.Low), extents.Max(extent => extent.High)) is not ({ } low, { } high)
            || low >= high
        )
        {
            return new AxisView(title, isLog, null, null);
        }

        var margin = Margin * (high - low);
        var isLimited = figure.Layers.Any(layer => pick(layer.Chart) is not { Min: null, Max: null });

        // Left alone, Plotly labels a log axis with bare digits between the decades.
        object? step =
            !isLog || high - low < 0.7 ? null
            : high - low < 2 ? "D2"
            : (int)Math.Ceiling((high - low) / MaxLogTicks);
        return new AxisView(
            title,
            isLog,
            isLimited ? [axis.Min is null ? low - margin : low, axis.Max is null ? high + margin : high] : null,
            step
        )
        {
            SpellsOut = isLog && high - low < 2 && low > -4 && high < 5,
        };
    }
}
