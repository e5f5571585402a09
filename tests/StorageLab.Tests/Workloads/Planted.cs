using StorageLab.Core.Statistics;

namespace StorageLab.Tests.Workloads;

/// <summary>Streams whose structure is known beforehand.</summary>
internal static class Planted
{
    private const double MeanGapWithinSeconds = 0.01;
    private const double MeanExtraPauseSeconds = 60;

    /// <summary>
    /// Returns the gaps of bursts with geometric sizes. The gaps within a burst average 10 ms, and those between bursts
    /// last at least <paramref name="minPauseSeconds"/>.
    /// </summary>
    public static double[] Bursts(RandomSource random, int bursts, double meanSize, double minPauseSeconds = 2)
    {
        var gaps = new List<double>();
        for (var burst = 0; burst < bursts; burst++)
        {
            var gapsWithin = (int)random.NextExponential(meanSize);
            gaps.Add(minPauseSeconds + random.NextExponential(MeanExtraPauseSeconds));
            for (var gap = 0; gap < gapsWithin; gap++)
            {
                gaps.Add(random.NextExponential(MeanGapWithinSeconds));
            }
        }

        // The stream starts with its first burst, and not with the pause before it.
        return [.. gaps.Skip(1)];
    }
}
