using StorageLab.Core.Results;

namespace StorageLab.App.Components.Charts;

/// <summary>A stack of bars is higher than any of its values, so an axis has to allow for its total.</summary>
internal static class BarStacks
{
    /// <summary>Returns the total of each stack, or nothing if the chart has no stacked bars.</summary>
    public static IEnumerable<double?> Sum(Chart chart, Func<Series, IEnumerable<double?>> getValues) =>
        chart
            .Series.Where(series => series.Style == SeriesStyle.StackedBars)
            .SelectMany(series => getValues(series).Index())
            .GroupBy(point => point.Index, point => point.Item)
            .Select(stack => stack.Sum());
}
