using StorageLab.Core.Results;

namespace StorageLab.App.Components.Charts;

/// <summary>Numbers as the lists of objects that Plotly.Blazor takes.</summary>
internal static class PlotlyArrays
{
    public static List<object?> Box(IEnumerable<double?> values) => [.. values.Select(value => (object?)value)];

    /// <summary>On an axis of categories, each position becomes its category's name.</summary>
    public static List<object?> ToCoordinates(Axis axis, IEnumerable<double?> positions)
    {
        if (axis.Categories is not { } names)
        {
            return Box(positions);
        }

        return [.. positions.Select(position => PlotlyText.Escape(names[(int)position!]))];
    }
}
