using System.Text.Json.Serialization;

namespace StorageLab.Core.Results;

/// <summary>
/// Series over two axes. Charts of different runs are overlaid when their names and axis units match.
/// </summary>
public sealed record Chart(string Name, string Title, Axis X, Axis Y, IReadOnlyList<Series> Series)
{
    /// <summary>The text that tells the reader how to read the chart.</summary>
    public string? Caption { get; init; }

    /// <summary>
    /// A heat map to draw behind the series. Heat maps cannot be overlaid, so those of several runs stand side by side.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public HeatMap? HeatMap { get; init; }

    /// <summary>A row of cells to draw below the series, with a slider that picks the moment.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public CellMap? Cells { get; init; }
}

/// <summary>A row of cells at several moments. Each cell is either empty or filled to some share.</summary>
public sealed record CellMap(string ShareName, string EmptyName, IReadOnlyList<CellFrame> Frames);

/// <summary>One moment of a <see cref="CellMap"/>: how full each cell is, or null for an empty cell.</summary>
public sealed record CellFrame(string Label, IReadOnlyList<int?> Percent);

/// <summary>Counts in a grid, coloured on a logarithmic scale.</summary>
/// <param name="Title">What is counted.</param>
/// <param name="X">The middle of each column.</param>
/// <param name="Y">The middle of each row.</param>
/// <param name="Counts">The counts, indexed by row and then by column.</param>
public sealed record HeatMap(
    string Title,
    IReadOnlyList<double> X,
    IReadOnlyList<double> Y,
    IReadOnlyList<IReadOnlyList<long>> Counts
)
{
    /// <summary>
    /// Measured values to show in place of the counts. They are indexed in the same way, and coloured on a linear
    /// scale.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<IReadOnlyList<double?>>? Values { get; init; }

    /// <summary>Returns a cell's value or count, or null if the cell is empty.</summary>
    public double? At(int row, int column)
    {
        if (Values is not null)
        {
            return Values[row][column];
        }

        var count = Counts[row][column];
        return count > 0 ? count : null;
    }
}

public sealed record Axis(string Title, string Unit, AxisScale Scale = AxisScale.Linear)
{
    /// <summary>
    /// The names of the positions 0, 1 and so on, for an axis of categories. Only an x axis or a heat map's y axis can
    /// have them.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<string>? Categories { get; init; }

    /// <summary>Where the view starts, or null to follow the data.</summary>
    public double? Min { get; init; }

    /// <summary>Where the view ends, or null to follow the data. Points beyond it are kept.</summary>
    public double? Max { get; init; }
}

public enum AxisScale
{
    Linear,
    Log,
}
