using Plotly.Blazor;
using Plotly.Blazor.Traces;
using Plotly.Blazor.Traces.ScatterLib;
using Plotly.Blazor.Traces.ScatterLib.LineLib;
using StorageLab.Core.Results;

namespace StorageLab.App.Components.Charts;

/// <summary>A figure's series as Plotly traces. Alone, each series has a colour; overlaid, each run has a colour and each series a dash.</summary>
internal static class PlotlyTraces
{
    private static readonly string[] Dashes = ["solid", "dot", "dash", "dashdot", "longdash"];

    /// <summary>Plotly reads a subset of HTML in labels, links included.</summary>
    public static string Escape(string text) =>
        text.Replace("&", "&amp;", StringComparison.Ordinal)
            .Replace("<", "&lt;", StringComparison.Ordinal)
            .Replace(">", "&gt;", StringComparison.Ordinal);

    public static IList<ITrace> Of(Figure figure, ChartView view) =>
        [
            .. figure
                .Layers.Select(layer => layer.Chart)
                .Where(chart => chart.HeatMap is not null)
                .Select(chart => chart.HeatMap!.Values is { } values ? Cells(chart, values) : Counts(chart)),
            .. figure.Layers.SelectMany(layer =>
                layer.Chart.Series.Select(
                    ITrace (series, index) =>
                        series.Style is SeriesStyle.Bars or SeriesStyle.StackedBars
                            ? Bars(layer, series, index, IsHidden(layer, series, view))
                            : Trace(layer, series.Thinned(), index, IsHidden(layer, series, view))
                )
            ),
        ];

    private static Plotly.Blazor.Traces.HeatMap Cells(Chart chart, IEnumerable<IEnumerable<double?>> values) =>
        new()
        {
            X = Places(chart.X, chart.HeatMap!.X.Cast<double?>()),
            Y = Places(chart.Y, chart.HeatMap.Y.Cast<double?>()),
            Z = [.. values.Select(Boxed)],
            ColorScale = new object[][] { [0, "#9cc7ee"], [0.45, "#2b83cc"], [0.75, "#b05fb0"], [1, "#f0641e"] },
            ColorBar = new()
            {
                Title = new() { Text = Escape(chart.HeatMap.Title) },
                Thickness = 12,
                OutlineWidth = 0,
            },
            HoverOnGaps = false,
            HoverTemplate = CellHover(chart, "z:,.5~g"),
        };

    private static string CellHover(Chart chart, string value) =>
        $"{Place("x", chart.X)}<br>{Place("y", chart.Y)}<br><b>%{{{value}}}</b><extra></extra>";

    // Plotly has no logarithmic colour scale, so it is given logarithms, and ticks that name the counts. Empty cells stay clear.
    private static Plotly.Blazor.Traces.HeatMap Counts(Chart chart)
    {
        var map = chart.HeatMap!;
        var top = Math.Log10(Math.Max(10, map.Counts.Max(row => row.Max())));
        var powers = Enumerable.Range(0, (int)top + 1).ToList();
        var cells = Cells(
            chart,
            map.Counts.Select(row => row.Select(count => count > 0 ? Math.Round(Math.Log10(count), 3) : (double?)null))
        );
        (cells.CustomData, cells.ZMin, cells.ZMax, cells.HoverTemplate) = (
            [.. map.Counts],
            0,
            (decimal)top,
            CellHover(chart, "customdata:,")
        );
        (cells.ColorBar.TickVals, cells.ColorBar.TickText) = (
            [.. powers.Cast<object>()],
            [.. powers.Select(power => Core.Text.NumberText.Plain(Math.Pow(10, power)))]
        );
        return cells;
    }

    private static string NameOf(Layer layer, Series series)
    {
        const int MaxRunCharacters = 24;
        var run =
            layer.Run?.Length > MaxRunCharacters
                ? $"{string.Concat(layer.Run.EnumerateRunes().Take(MaxRunCharacters - 1))}…"
                : layer.Run;
        return Escape(run is null ? series.Name : $"{run} · {series.Name}");
    }

    // Overlaid, each run's stack stands beside the others', in shades of the run's colour.
    private static Bar Bars(Layer layer, Series series, int index, bool isHidden) =>
        new()
        {
            Meta = IdOf(layer, series),
            Visible = isHidden
                ? Plotly.Blazor.Traces.BarLib.VisibleEnum.LegendOnly
                : Plotly.Blazor.Traces.BarLib.VisibleEnum.True,
            Name = NameOf(layer, series),
            X = Places(layer.Chart.X, series.X),
            Y = Boxed(series.Y),
            OffsetGroup = series.Style == SeriesStyle.StackedBars ? $"{layer.Run} " : $"{layer.Run} {index}",
            Marker = new()
            {
                Color = layer.Colour ?? Palette.ForSeries(index),
                Opacity = layer.Run is null ? 1 : 1 - (0.8m * index / layer.Chart.Series.Count),
            },
            HoverTemplate = $"%{{fullData.name}}<br>%{{x}}<br><b>%{{y:,.5~g}}</b> {Unit(layer.Chart.Y)}<extra></extra>",
        };

    private static Scatter Trace(Layer layer, Series series, int index, bool isHidden)
    {
        var isOverlay = layer.Run is not null;
        var colour = layer.Colour ?? Palette.ForSeries(index);
        var isFilled = series.Style == SeriesStyle.Histogram && !isOverlay;
        return new Scatter
        {
            Name = NameOf(layer, series),
            Meta = IdOf(layer, series),
            X = Places(layer.Chart.X, series.X),
            Y = Boxed(series.Y),
            Mode =
                series.Style == SeriesStyle.Markers ? ModeFlag.Markers
                : series.Style == SeriesStyle.MarkedLine ? ModeFlag.Lines | ModeFlag.Markers
                : ModeFlag.Lines,
            Visible = isHidden ? VisibleEnum.LegendOnly : VisibleEnum.True,
            Line = new Line
            {
                Color = colour,
                Width = 2,
                Dash =
                    isOverlay ? Dashes[index % Dashes.Length]
                    : series.Style == SeriesStyle.Reference ? "dash"
                    : "solid",
                Shape = series.Style is SeriesStyle.Step or SeriesStyle.Histogram ? ShapeEnum.Hv : ShapeEnum.Linear,
            },
            Marker = new Marker { Color = colour, Size = series.X.Count > 40 ? 5 : 8 },
            Fill = isFilled ? FillEnum.ToZeroY : null,
            FillColor = isFilled ? $"{colour}2e" : null,
            ErrorY = series is { Low: { } low, High: { } high }
                ? new ErrorY
                {
                    Type = Plotly.Blazor.Traces.ScatterLib.ErrorYLib.TypeEnum.Data,
                    Symmetric = false,
                    Array = Boxed(high.Zip(series.Y, (end, value) => end - value)),
                    ArrayMinus = Boxed(low.Zip(series.Y, (end, value) => value - end)),
                    Color = colour,
                    Thickness = 1.5m,
                }
                : null,
            HoverTemplate =
                $"%{{fullData.name}}<br>{Place("x", layer.Chart.X)}<br><b>%{{y:,.5~g}}</b> {Unit(layer.Chart.Y)}<extra></extra>",
        };
    }

    // Short for the address, and the same whatever else the figure holds.
    private static string IdOf(Layer layer, Series series) =>
        Convert.ToHexStringLower(
            System.Security.Cryptography.SHA256.HashData(
                System.Text.Encoding.UTF8.GetBytes($"{layer.Run?.Split(' ')[0]} {series.Name}")
            ),
            0,
            3
        );

    public static bool IsHidden(Layer layer, Series series, ChartView view) =>
        view.Hidden?.Split('.').Contains(IdOf(layer, series)) ?? (layer.Run is not null && series.Secondary);

    private static List<object?> Places(Axis axis, IEnumerable<double?> places) =>
        axis.Categories is { } names ? [.. places.Select(place => Escape(names[(int)place!]))] : Boxed(places);

    private static string Place(string letter, Axis axis) =>
        axis.Categories is null ? $"%{{{letter}:,.5~g}} {Unit(axis)}" : $"%{{{letter}}}";

    private static string Unit(Axis axis) => Escape(Display.Unit(axis.Unit));

    private static List<object?> Boxed(IEnumerable<double?> values) => [.. values.Select(value => (object?)value)];
}
