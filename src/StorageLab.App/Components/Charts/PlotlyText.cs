using StorageLab.Core.Results;

namespace StorageLab.App.Components.Charts;

/// <summary>Labels, and the templates of the boxes that Plotly shows under the pointer.</summary>
internal static class PlotlyText
{
    // This format of d3's gives five significant digits, with thousands separators and no trailing zeros.
    private const string NumberFormat = ",.5~g";

    // An empty tag takes away the second box, in which Plotly would show the trace's name.
    private const string NoSecondBox = "<extra></extra>";

    private const string SeriesName = "%{fullData.name}";

    /// <summary>Makes text safe for a label, in which Plotly reads a subset of HTML, links included.</summary>
    public static string Escape(string text) =>
        text.Replace("&", "&amp;", StringComparison.Ordinal)
            .Replace("<", "&lt;", StringComparison.Ordinal)
            .Replace(">", "&gt;", StringComparison.Ordinal);

    public static string FormatBarHover(Chart chart) => JoinLines(SeriesName, Field("x"), FormatY(chart));

    public static string FormatPointHover(Chart chart) =>
        JoinLines(SeriesName, FormatCoordinate("x", chart.X), FormatY(chart));

    public static string FormatValueCellHover(Chart chart) => FormatCellHover(chart, NumberField("z"));

    /// <summary>The trace must hold the counts as its custom data.</summary>
    public static string FormatCountCellHover(Chart chart) => FormatCellHover(chart, Field("customdata:,"));

    private static string FormatCellHover(Chart chart, string value) =>
        JoinLines(FormatCoordinate("x", chart.X), FormatCoordinate("y", chart.Y), $"<b>{value}</b>");

    private static string FormatCoordinate(string name, Axis axis) =>
        axis.Categories is null ? $"{NumberField(name)} {FormatUnit(axis)}" : Field(name);

    private static string FormatY(Chart chart) => $"<b>{NumberField("y")}</b> {FormatUnit(chart.Y)}";

    private static string FormatUnit(Axis axis) => Escape(Display.Unit(axis.Unit));

    private static string JoinLines(params string[] lines) => string.Join("<br>", lines) + NoSecondBox;

    private static string NumberField(string name) => Field($"{name}:{NumberFormat}");

    private static string Field(string name) => "%{" + name + "}";
}
