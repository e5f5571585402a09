using System.Text.Json.Serialization;

namespace StorageLab.Core.Results;

/// <summary>Series over two axes. Charts of different runs are overlaid when their names and axis units match.</summary>
public sealed record Chart(string Name, string Title, Axis X, Axis Y, IReadOnlyList<Series> Series)
{
    /// <summary>How to read it.</summary>
    public string? Caption { get; init; }

    /// <summary>Drawn behind the series. Heat maps cannot be overlaid, so those of several runs stand side by side.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public HeatMap? HeatMap { get; init; }

    /// <summary>Drawn below the series, with a slider.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public CellMap? Cells { get; init; }
}

/// <summary>A row of cells at several moments. Each is empty, or filled to a share.</summary>
public sealed record CellMap(string ShareName, string EmptyName, IReadOnlyList<CellFrame> Frames);

public sealed record CellFrame(string Label, IReadOnlyList<int?> Percent);

/// <summary>Counts in a grid, coloured on a logarithmic scale.</summary>
/// <param name="Title">What is counted.</param>
/// <param name="X">The middle of each column.</param>
/// <param name="Y">The middle of each row.</param>
/// <param name="Counts">By row, then column.</param>
public sealed record HeatMap(
    string Title,
    IReadOnlyList<double> X,
    IReadOnlyList<double> Y,
    IReadOnlyList<IReadOnlyList<long>> Counts
)
{
    /// <summary>In place of counts: measured values by row, then column, coloured on a linear scale.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<IReadOnlyList<double?>>? Values { get; init; }

    /// <summary>Null for an empty cell.</summary>
    public double? At(int row, int column) =>
        Values is not null ? Values[row][column]
        : Counts[row][column] > 0 ? Counts[row][column]
        : null;
}

public sealed record Axis(string Title, string Unit, AxisScale Scale = AxisScale.Linear)
{
    /// <summary>For an x axis, or a heat map's y axis, of named places: the name of 0, of 1, and so on.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<string>? Categories { get; init; }

    /// <summary>Where the view starts; null to follow the data.</summary>
    public double? Min { get; init; }

    /// <summary>Where the view ends; null to follow the data. Points beyond it are kept.</summary>
    public double? Max { get; init; }
}

public enum AxisScale
{
    Linear,
    Log,
}
