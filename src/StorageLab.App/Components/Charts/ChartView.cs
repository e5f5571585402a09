using System.Globalization;
using StorageLab.Core.Results;

namespace StorageLab.App.Components.Charts;

/// <summary>How a reader has set up one chart. Its text stands in the page's address: x:log~hide:1a2b3c~zoom:0_5__~data. What cannot be read is passed over.</summary>
internal sealed record ChartView
{
    public AxisScale? X { get; init; }

    public AxisScale? Y { get; init; }

    /// <summary>The ids of the hidden series, with dots between them; null to leave it to the figure.</summary>
    public string? Hidden { get; init; }

    /// <summary>The ends of x and then of y in Plotly's terms, with underscores between them. An axis that is not zoomed has blanks.</summary>
    public string? Zoom { get; init; }

    public bool ShowsData { get; init; }

    public ChartView With(string? text) =>
        (text ?? "")
            .Split('~')
            .Aggregate(this, (view, part) => part.Split(':', 2) switch
                {
                    ["x", var scale] => view with { X = ScaleOf(scale) },
                    ["y", var scale] => view with { Y = ScaleOf(scale) },
                    ["hide", var ids] => view with { Hidden = ids },
                    ["zoom", var ends] => view with { Zoom = ends.Trim('_').Length == 0 ? null : ends },
                    ["data"] => view with { ShowsData = true },
                    _ => view,
                });

    /// <summary>Null where nothing differs from the figure's own settings.</summary>
    public string? ToText() =>
        string.Join(
            '~',
            new[]
            {
                X is null ? null : $"x:{X}".ToLowerInvariant(),
                Y is null ? null : $"y:{Y}".ToLowerInvariant(),
                Hidden is null ? null : $"hide:{Hidden}",
                Zoom is null ? null : $"zoom:{Zoom}",
                ShowsData ? "data" : null,
            }.OfType<string>()
        )
            is { Length: > 0 } text
            ? text
            : null;

    /// <summary>For axis 0, which is x, or 1.</summary>
    public IList<object>? RangeOf(int axis) =>
        (Zoom ?? "")
            .Split('_')
            .Skip(2 * axis)
            .Take(2)
            .Select(end =>
                double.TryParse(end, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
                && double.IsFinite(value)
                    ? value
                    : (double?)null
            )
            .ToList()
            is [{ } from, { } to]
            ? [from, to]
            : null;

    // Limits that suit one scale, such as a start at zero, may not suit the other.
    public Figure Apply(Figure figure)
    {
        static Axis Scaled(Axis axis, AxisScale? scale) =>
            scale is null || scale == axis.Scale || axis.Categories is not null
                ? axis
                : axis with
                {
                    Scale = scale.Value,
                    Min = null,
                    Max = null,
                };
        return figure with
        {
            Layers =
            [
                .. figure.Layers.Select(layer =>
                    layer with
                    {
                        Chart = layer.Chart with { X = Scaled(layer.Chart.X, X), Y = Scaled(layer.Chart.Y, Y) },
                    }
                ),
            ],
        };
    }

    private static AxisScale? ScaleOf(string text) =>
        text switch
        {
            "log" => AxisScale.Log,
            "linear" => AxisScale.Linear,
            _ => null,
        };
}
