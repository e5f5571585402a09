using StorageLab.Core;

namespace StorageLab.Disks;

/// <summary>Seek time against distance, straight between its points and level beyond the first and the last.</summary>
public sealed class SeekCurve
{
    /// <exception cref="InputException">There is no point, a distance is repeated or not positive, or a time is negative.</exception>
    public SeekCurve(IEnumerable<(long Distance, double Ms)> points)
    {
        Points = [.. points.OrderBy(point => point.Distance)];
        if (
            Points is not [{ Distance: > 0 }, ..]
            || Points.Any(point => point.Ms is not (>= 0 and <= 1e6))
            || Points.DistinctBy(point => point.Distance).Count() < Points.Count
        )
        {
            throw new InputException(
                "A seek curve needs points with distinct distances of one cylinder or more, and times from 0 to 1,000,000 ms."
            );
        }
    }

    public IReadOnlyList<(long Distance, double Ms)> Points { get; }

    /// <summary>Samples a formula at every short distance and, where it bends little, at fewer. Distances in <paramref name="breaks"/> are always sampled.</summary>
    public static SeekCurve FromFormula(long cylinders, Func<long, double> ms, params IEnumerable<long> breaks)
    {
        const int Steps = 100;
        var longest = Math.Max(1, cylinders - 1);
        return new SeekCurve(
            Enumerable
                .Range(0, Steps + 1)
                .Select(step => (long)Math.Round(Math.Pow(longest, (double)step / Steps)))
                .Concat(Enumerable.Range(1, 12).Select(distance => (long)distance))
                .Concat(breaks)
                .Where(distance => distance >= 1 && distance <= longest)
                .Distinct()
                .Select(distance => (distance, ms(distance)))
        );
    }

    /// <summary>An arm that accelerates all the way: time grows with the square root of the distance.</summary>
    public static SeekCurve FromDataSheet(long cylinders, double singleCylinderMs, double averageMs)
    {
        // Between two random cylinders, the square root of the distance has the mean 8/15 of the square root of their number.
        var factor = (averageMs - singleCylinderMs) / (8.0 / 15 * Math.Sqrt(cylinders));
        return FromFormula(cylinders, distance => singleCylinderMs + (factor * Math.Sqrt(distance - 1)));
    }

    /// <summary>The mean time between two cylinders picked at random.</summary>
    public double MeanMs(int cylinders) =>
        Table(cylinders).Select((ms, distance) => 2.0 * ms * (cylinders - distance)).Sum() / cylinders / cylinders;

    /// <summary>The time of every distance from 0, which costs nothing, to the longest on so many cylinders.</summary>
    public double[] Table(int cylinders)
    {
        var table = new double[cylinders];
        for (int distance = 1, above = 0; distance < cylinders; distance++)
        {
            while (above < Points.Count - 1 && Points[above].Distance < distance)
            {
                above++;
            }

            var low = Points[Math.Max(0, above - 1)];
            var high = Points[above];
            table[distance] =
                distance >= high.Distance || above == 0
                    ? high.Ms
                    : double.Lerp(low.Ms, high.Ms, (double)(distance - low.Distance) / (high.Distance - low.Distance));
        }

        return table;
    }
}
