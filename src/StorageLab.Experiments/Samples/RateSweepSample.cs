using StorageLab.Core.Statistics;

namespace StorageLab.Experiments.Samples;

/// <summary>Transfer rates along a drive with zones, as a noisy measurement would give them.</summary>
internal static class RateSweepSample
{
    private const int Samples = 1000;
    private const long SampleSpacingBytes = 500_000_000;
    private const int Zones = 14;

    // The rates are in MB/s.
    private const double OuterRate = 125;
    private const double RateDropPerZone = 4.5;

    private const int SamplesPerSlowdown = 40;

    public static Sample Sample { get; } =
        new(
            "sample-sweep",
            "Synthetic: read rates along an imaginary 500 GB drive of 14 zones, with 1% of noise, "
                + "and one sample in 40 slowed as if by other work.",
            "offset_bytes,rate_mb_s",
            GenerateRows
        );

    private static IEnumerable<FormattableString> GenerateRows()
    {
        var random = new RandomSource(1, "sweep");
        for (var sample = 0; sample < Samples; sample++)
        {
            // Inner zones hold less, so the steps come faster towards the end.
            var zone = (int)(Zones * Math.Pow((double)sample / Samples, 1.3));
            var zoneRate = OuterRate - (RateDropPerZone * zone);
            var noise = DrawNoise(random);
            var slowdown = DrawSlowdown(random);
            var rate = zoneRate * (1 + noise) * slowdown;
            yield return $"{sample * SampleSpacingBytes},{rate:F2}";
        }
    }

    /// <summary>Returns a nearly normal number with a mean of zero and a standard deviation of 0.01.</summary>
    private static double DrawNoise(RandomSource random) =>
        0.02 * (random.NextDouble() + random.NextDouble() + random.NextDouble() - 1.5);

    /// <summary>Returns the share of its rate that a sample keeps: mostly 1, and sometimes 0.3 to 0.85.</summary>
    private static double DrawSlowdown(RandomSource random)
    {
        var isSlowed = random.NextInt(SamplesPerSlowdown) == 0;
        return isSlowed ? 0.3 + (0.55 * random.NextDouble()) : 1;
    }
}
