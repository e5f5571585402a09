using StorageLab.Core;

namespace StorageLab.Disks;

/// <summary>
/// Seek time as a function of the distance in cylinders. It is linear between its points, and constant before the first
/// and after the last.
/// </summary>
public sealed class SeekCurve
{
    private const double MaxSeekMs = 1e6;

    /// <exception cref="InputException">
    /// There is no point, a distance is repeated or not positive, or a time is out of range.
    /// </exception>
    public SeekCurve(IEnumerable<(long Distance, double Ms)> points)
    {
        Points = [.. points.OrderBy(point => point.Distance)];

        var startsAboveZero = Points.Count > 0 && Points[0].Distance > 0;
        var timesAreInRange = Points.All(point => point.Ms is >= 0 and <= MaxSeekMs);
        var distancesAreDistinct = Points.DistinctBy(point => point.Distance).Count() == Points.Count;
        if (!startsAboveZero || !timesAreInRange || !distancesAreDistinct)
        {
            throw new InputException(
                "A seek curve needs points with distinct distances of one cylinder or more, "
                    + "and times from 0 to 1,000,000 ms."
            );
        }
    }

    /// <summary>The points in order of distance.</summary>
    public IReadOnlyList<(long Distance, double Ms)> Points { get; }

    /// <summary>
    /// Samples a formula at every short distance, and more sparsely at long ones, where it bends little. The distances
    /// in <paramref name="breaks"/> are always sampled.
    /// </summary>
    public static SeekCurve FromFormula(long cylinders, Func<long, double> ms, params IEnumerable<long> breaks)
    {
        const int GeometricSteps = 100;
        const int ShortDistances = 12;

        var maxDistance = Math.Max(1, cylinders - 1);
        var geometricSeries = Enumerable
            .Range(0, GeometricSteps + 1)
            .Select(step => (long)Math.Round(Math.Pow(maxDistance, (double)step / GeometricSteps)));
        var shortDistances = Enumerable.Range(1, ShortDistances).Select(distance => (long)distance);
        var distances = geometricSeries
            .Concat(shortDistances)
            .Concat(breaks)
            .Where(distance => distance >= 1 && distance <= maxDistance)
            .Distinct();
        return new SeekCurve(distances.Select(distance => (distance, ms(distance))));
    }

    /// <summary>
    /// Models an arm that accelerates all the way, so that the time grows with the square root of the distance.
    /// </summary>
    public static SeekCurve FromDataSheet(long cylinders, double singleCylinderMs, double averageMs)
    {
        // For two random cylinders out of n, the square root of their distance averages 8/15 of the square root of n.
        var meanRootDistance = 8.0 / 15 * Math.Sqrt(cylinders);
        var factor = (averageMs - singleCylinderMs) / meanRootDistance;
        return FromFormula(cylinders, distance => singleCylinderMs + (factor * Math.Sqrt(distance - 1)));
    }

    /// <summary>Returns the mean time of a seek between two cylinders picked at random.</summary>
    public double MeanMs(int cylinders)
    {
        // Of all ordered pairs of cylinders, 2 (cylinders - distance) lie that distance apart.
        var totalMs = Table(cylinders).Select((ms, distance) => 2.0 * ms * (cylinders - distance)).Sum();
        return totalMs / cylinders / cylinders;
    }

    /// <summary>
    /// Returns the seek time of every distance on a disk of this many cylinders, indexed by the distance. A distance of
    /// zero costs nothing.
    /// </summary>
    public double[] Table(int cylinders)
    {
        var table = new double[cylinders];
        var highIndex = 0;
        for (var distance = 1; distance < cylinders; distance++)
        {
            while (highIndex < Points.Count - 1 && Points[highIndex].Distance < distance)
            {
                highIndex++;
            }

            var high = Points[highIndex];
            if (distance >= high.Distance || highIndex == 0)
            {
                table[distance] = high.Ms;
            }
            else
            {
                var low = Points[highIndex - 1];
                var fraction = (double)(distance - low.Distance) / (high.Distance - low.Distance);
                table[distance] = double.Lerp(low.Ms, high.Ms, fraction);
            }
        }

        return table;
    }
}
