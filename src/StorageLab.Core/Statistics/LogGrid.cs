namespace StorageLab.Core.Statistics;

/// <summary>
/// Points that are evenly spaced on a logarithmic scale, for the bins of histograms and the samples of curves.
/// </summary>
public static class LogGrid
{
    /// <summary>
    /// Returns the points 10^(k / <paramref name="perDecade"/>), from the last one at or below <paramref name="low"/>
    /// to the first one at or above <paramref name="high"/>. The points do not depend on the data, so the curves and
    /// bins of different runs line up.
    /// </summary>
    public static double[] Covering(double low, double high, int perDecade)
    {
        // A limit that lies on the grid must not gain a point through the rounding of its logarithm.
        const double Tolerance = 1e-12;
        var first = (int)Math.Floor((Math.Log10(low) * perDecade) + Tolerance);
        var last = (int)Math.Ceiling((Math.Log10(high) * perDecade) - Tolerance);
        return [.. Enumerable.Range(first, last - first + 1).Select(k => Math.Pow(10, (double)k / perDecade))];
    }
}
