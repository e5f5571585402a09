namespace StorageLab.Core.Results;

public static partial class Thinning
{
    public const int MaxPoints = 4000;

    /// <summary>Of each stretch of a long series it keeps the lowest and the highest point and any hole, so that no spike is lost. The two ends stay.</summary>
    public static Series Thinned(this Series series, int most = MaxPoints)
    {
        var count = series.X.Count;
        if (count <= most)
        {
            return series;
        }

        var kept = Enumerable
            .Range(0, count)
            .Chunk((3 * count / most) + 1)
            .SelectMany(chunk =>
                new[]
                {
                    chunk.MinBy(index => series.Y[index] ?? double.MaxValue),
                    chunk.MaxBy(index => series.Y[index] ?? double.MinValue),
                    chunk.FirstOrDefault(index => series.Y[index] is null),
                }
            )
            .Concat([0, count - 1])
            .Distinct()
            .Order()
            .ToList();
        List<double?>? Pick(IReadOnlyList<double?>? values) =>
            values is null ? null : kept.ConvertAll(index => values[index]);
        return series with
        {
            X = Pick(series.X)!,
            Y = Pick(series.Y)!,
            Low = Pick(series.Low),
            High = Pick(series.High),
        };
    }
}
