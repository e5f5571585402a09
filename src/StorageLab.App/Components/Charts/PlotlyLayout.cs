using Plotly.Blazor;
using Plotly.Blazor.LayoutLib;
using LegendLib = Plotly.Blazor.LayoutLib.LegendLib;
using X = Plotly.Blazor.LayoutLib.XAxisLib;
using Y = Plotly.Blazor.LayoutLib.YAxisLib;

namespace StorageLab.App.Components.Charts;

/// <summary>A figure's frame. Its colours suit white paper, which is how it is saved; on the page, ChartCard's styles replace them with the theme's.</summary>
internal static class PlotlyLayout
{
    private const string Transparent = "rgba(0,0,0,0)";
    private const string Rule = "#e3e6eb";

    public static Plotly.Blazor.Layout Of(Figure figure, ChartView view)
    {
        var visible = new Figure([
            .. figure.Layers.Select(layer =>
                layer with
                {
                    Chart = layer.Chart with
                    {
                        Series = [.. layer.Chart.Series.Where(series => !PlotlyTraces.IsHidden(layer, series, view))],
                    },
                }
            ),
        ]);
        var x = AxisView.Of(visible, chart => chart.X, series => series.X);
        var y = AxisView.Of(visible, chart => chart.Y, series => series.Y);
        return new Plotly.Blazor.Layout
        {
            AutoSize = true,
            UiRevision = $"view {view.ToText()}",
            PaperBgColor = Transparent,
            PlotBgColor = Transparent,
            Font = new Font
            {
                Family = "-apple-system, 'Segoe UI', Roboto, 'Helvetica Neue', Arial, sans-serif",
                Size = 12,
                Color = "#3d4450",
            },
            Margin = new Margin
            {
                L = 56,
                R = 30,
                T = 8,
                B = 44,
            },
            BarMode = BarModeEnum.Stack,
            HoverMode = HoverModeEnum.Closest,
            ShowLegend = figure.First.Series.Count > 0,
            Legend =
            [
                new Legend
                {
                    TraceOrder = LegendLib.TraceOrderFlag.Normal,
                    Orientation = LegendLib.OrientationEnum.H,
                    X = 0,
                    Y = 1.02m,
                    YAnchor = LegendLib.YAnchorEnum.Bottom,
                },
            ],
            ModeBar = new ModeBar
            {
                BgColor = Transparent,
                Color = "#8a8f98",
                ActiveColor = "#2b83cc",
                Orientation = Plotly.Blazor.LayoutLib.ModeBarLib.OrientationEnum.V,
            },
            XAxis =
            [
                new XAxis
                {
                    Title = new X.Title { Text = x.Title, Standoff = 10 },
                    Type =
                        figure.First.X.Categories is not null ? X.TypeEnum.Category
                        : x.IsLog ? X.TypeEnum.Log
                        : X.TypeEnum.Linear,
                    Range = view.RangeOf(0) ?? x.Range,
                    DTick = view.Zoom is null ? x.TickStep : null,
                    ExponentFormat =
                        x.SpellsOut ? X.ExponentFormatEnum.None
                        : x.IsLog ? X.ExponentFormatEnum.Power
                        : X.ExponentFormatEnum.SI,
                    MinorLogLabels = X.MinorLogLabelsEnum.Complete,
                    GridColor = Rule,
                    ZeroLine = false,
                    AutoMargin = X.AutoMarginFlag.True,
                },
            ],
            YAxis =
            [
                new YAxis
                {
                    Title = new Y.Title { Text = y.Title, Standoff = 10 },
                    Type =
                        figure.First.Y.Categories is not null ? Y.TypeEnum.Category
                        : y.IsLog ? Y.TypeEnum.Log
                        : Y.TypeEnum.Linear,
                    Range = view.RangeOf(1) ?? y.Range,
                    DTick = view.Zoom is null ? y.TickStep : null,
                    ExponentFormat =
                        y.SpellsOut ? Y.ExponentFormatEnum.None
                        : y.IsLog ? Y.ExponentFormatEnum.Power
                        : Y.ExponentFormatEnum.SI,
                    MinorLogLabels = Y.MinorLogLabelsEnum.Complete,
                    GridColor = Rule,
                    ZeroLine = false,
                    AutoMargin = Y.AutoMarginFlag.True,
                },
            ],
        };
    }

    // The image is made and saved in the browser: sent to the server, it would exceed the connection's message size.
    public static Config ConfigOf(Figure figure) =>
        new()
        {
            Responsive = true,
            DisplayLogo = false,
            DoubleClick = Plotly.Blazor.ConfigLib.DoubleClickEnum.AutoSize,
            ModeBarButtonsToRemove = new[] { "select2d", "lasso2d", "resetScale2d", "zoomIn2d", "zoomOut2d" },
            ToImageButtonOptions = new { format = "svg", filename = figure.First.Name },
        };
}
