using StorageLab.Core.Results;
using StorageLab.Core.Text;
using HeatMapTrace = Plotly.Blazor.Traces.HeatMap;

namespace StorageLab.App.Components.Charts;

/// <summary>A chart's heat map as a Plotly trace.</summary>
internal static class PlotlyHeatMap
{
    public static HeatMapTrace Create(Chart chart, HeatMap map) =>
        map.Values is { } values ? CreateFromValues(chart, map, values) : CreateFromCounts(chart, map);

    private static HeatMapTrace CreateFromValues(Chart chart, HeatMap map, IEnumerable<IEnumerable<double?>> values) =>
        new()
        {
            X = PlotlyArrays.ToCoordinates(chart.X, map.X.Cast<double?>()),
            Y = PlotlyArrays.ToCoordinates(chart.Y, map.Y.Cast<double?>()),
            Z = [.. values.Select(PlotlyArrays.Box)],
            ColorScale = new object[][] { [0, "#9cc7ee"], [0.45, "#2b83cc"], [0.75, "#b05fb0"], [1, "#f0641e"] },
            ColorBar = new()
            {
                Title = new() { Text = PlotlyText.Escape(map.Title) },
                Thickness = 12,
                OutlineWidth = 0,
            },
            HoverOnGaps = false,
            HoverTemplate = PlotlyText.FormatValueCellHover(chart),
        };

    // Plotly has no logarithmic colour scale, so it is given logarithms, and ticks that name the counts.
    private static HeatMapTrace CreateFromCounts(Chart chart, HeatMap map)
    {
        var logCounts = map.Counts.Select(row => row.Select(ToLogCount));
        var maxCount = map.Counts.Max(row => row.Max());
        var maxLogCount = Math.Log10(Math.Max(10, maxCount));
        var exponents = Enumerable.Range(0, (int)maxLogCount + 1).ToList();

        var trace = CreateFromValues(chart, map, logCounts);
        trace.CustomData = [.. map.Counts];
        trace.HoverTemplate = PlotlyText.FormatCountCellHover(chart);
        trace.ZMin = 0;
        trace.ZMax = (decimal)maxLogCount;
        trace.ColorBar.TickVals = [.. exponents.Cast<object>()];
        trace.ColorBar.TickText = [.. exponents.Select(exponent => NumberText.Plain(Math.Pow(10, exponent)))];
        return trace;
    }

    /// <summary>Returns null for an empty cell, so that it stays clear.</summary>
    private static double? ToLogCount(long count) => count > 0 ? Math.Round(Math.Log10(count), 3) : null;
}
