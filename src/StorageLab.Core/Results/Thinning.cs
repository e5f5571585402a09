namespace StorageLab.Core.Results;

/// <summary>Reduces a long series to as many points as a chart can draw.</summary>
public static partial class Thinning
{
    public const int MaxPoints = 4000;

    private const int PointsPerStretch = 3;

    /// <summary>
    /// Cuts a long series into stretches, and keeps the lowest point, the highest point and the first hole of each, so
    /// that no spike is lost. The two ends of the series are kept too.
    /// </summary>
    public static Series Thinned(this Series series, int most = MaxPoints)
    {
        var count = series.X.Count;
        if (count <= most)
        {
            return series;
        }

        var stretchLength = (PointsPerStretch * count / most) + 1;
        var kept = IndexesToKeep(series, stretchLength);
        return series with
        {
            X = Pick(series.X, kept),
            Y = Pick(series.Y, kept),
            Low = series.Low is null ? null : Pick(series.Low, kept),
            High = series.High is null ? null : Pick(series.High, kept),
        };
    }

    private static SortedSet<int> IndexesToKeep(Series series, int stretchLength)
    {
        var count = series.X.Count;
        var kept = new SortedSet<int> { 0, count - 1 };
        foreach (var stretch in Enumerable.Range(0, count).Chunk(stretchLength))
        {
            kept.Add(stretch.MinBy(index => series.Y[index] ?? double.MaxValue));
            kept.Add(stretch.MaxBy(index => series.Y[index] ?? double.MinValue));

            // A stretch without a hole gives index 0, which is kept anyway.
            kept.Add(stretch.FirstOrDefault(index => series.Y[index] is null));
        }

        return kept;
    }

    private static List<double?> Pick(IReadOnlyList<double?> values, IEnumerable<int> indexes) =>
        [.. indexes.Select(index => values[index])];
}
