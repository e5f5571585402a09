using System.Globalization;
using StorageLab.Core.Results;

namespace StorageLab.App.Components.Charts;

/// <summary>
/// How a reader has set up one chart. The page's address holds it as text, such as
/// <c>x:log~hide:1a2b3c~zoom:0_5__~data</c>. Settings that cannot be read are ignored.
/// </summary>
internal sealed record ChartView
{
    public AxisScale? XScale { get; init; }

    public AxisScale? YScale { get; init; }

    /// <summary>The ids of the hidden series, with dots between them, or null to let the figure decide.</summary>
    public string? HiddenIds { get; init; }

    /// <summary>
    /// The ends of x and then of y in Plotly's terms, with underscores between them. The ends of an axis that is not
    /// zoomed are blank.
    /// </summary>
    public string? Zoom { get; init; }

    public bool ShowsData { get; init; }

    /// <summary>The ends of the x axis, or null if it is not zoomed.</summary>
    public IList<object>? XRange => ReadZoom(firstField: 0);

    /// <summary>The ends of the y axis, or null if it is not zoomed.</summary>
    public IList<object>? YRange => ReadZoom(firstField: 2);

    public static ChartView Parse(string? text) => new ChartView().Merge(text);

    /// <summary>Returns this view with the settings that the text names, and the others unchanged.</summary>
    public ChartView Merge(string? text)
    {
        var view = this;
        foreach (var setting in (text ?? "").Split('~'))
        {
            view = view.WithSetting(setting);
        }

        return view;
    }

    /// <summary>Returns null if nothing differs from the figure's own settings.</summary>
    public string? ToText()
    {
        var settings = new List<string>();
        if (XScale is not null)
        {
            settings.Add($"x:{XScale}".ToLowerInvariant());
        }

        if (YScale is not null)
        {
            settings.Add($"y:{YScale}".ToLowerInvariant());
        }

        if (HiddenIds is not null)
        {
            settings.Add($"hide:{HiddenIds}");
        }

        if (Zoom is not null)
        {
            settings.Add($"zoom:{Zoom}");
        }

        if (ShowsData)
        {
            settings.Add("data");
        }

        return settings.Count > 0 ? string.Join('~', settings) : null;
    }

    /// <summary>Until the reader chooses, only the secondary series of overlaid runs are hidden.</summary>
    public bool IsHidden(Layer layer, Series series) =>
        HiddenIds is null
            ? layer.IsOverlay && series.Secondary
            : HiddenIds.Split('.').Contains(layer.GetSeriesId(series));

    public Figure ApplyScales(Figure figure) => figure with { Layers = [.. figure.Layers.Select(ApplyScales)] };

    private static AxisScale? ParseScale(string text) =>
        text switch
        {
            "log" => AxisScale.Log,
            "linear" => AxisScale.Linear,
            _ => null,
        };

    private static double? ParseFinite(string text)
    {
        var isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value);
        return isNumber && double.IsFinite(value) ? value : null;
    }

    private static Axis Rescale(Axis axis, AxisScale? scale)
    {
        if (scale is null || scale == axis.Scale || axis.Categories is not null)
        {
            return axis;
        }

        // Limits that suit one scale, such as a start at zero, may not suit the other.
        return axis with
        {
            Scale = scale.Value,
            Min = null,
            Max = null,
        };
    }

    private Layer ApplyScales(Layer layer)
    {
        var chart = layer.Chart with { X = Rescale(layer.Chart.X, XScale), Y = Rescale(layer.Chart.Y, YScale) };
        return layer with { Chart = chart };
    }

    private ChartView WithSetting(string setting) =>
        setting.Split(':', 2) switch
        {
            ["x", var scale] => this with { XScale = ParseScale(scale) },
            ["y", var scale] => this with { YScale = ParseScale(scale) },
            ["hide", var ids] => this with { HiddenIds = ids },
            ["zoom", var ends] => this with { Zoom = ends.Trim('_').Length == 0 ? null : ends },
            ["data"] => this with { ShowsData = true },
            _ => this,
        };

    private IList<object>? ReadZoom(int firstField)
    {
        var fields = (Zoom ?? "").Split('_');
        var ends = fields.Skip(firstField).Take(2).Select(ParseFinite).ToList();
        return ends is [{ } from, { } to] ? [from, to] : null;
    }
}
