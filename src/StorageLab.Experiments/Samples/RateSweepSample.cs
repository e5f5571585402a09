using StorageLab.Core.Statistics;

namespace StorageLab.Experiments.Samples;

internal static class RateSweepSample
{
    private const int Samples = 1000;
    private const int Zones = 14;

    public static Sample Sample { get; } =
        new(
            "sample-sweep",
            "Synthetic: read rates along an imaginary 500 GB drive of 14 zones, with 1% of noise, and one sample in 40 slowed as if by other work.",
            "offset_bytes,rate_mb_s",
            Rows
        );

    private static IEnumerable<FormattableString> Rows()
    {
        var random = new RandomSource(1, "sweep");
        for (var sample = 0; sample < Samples; sample++)
        {
            // Inner zones hold less, so the steps come faster towards the end.
            var zone = (int)(Zones * Math.Pow((double)sample / Samples, 1.3));
            var noise = 0.02 * (random.NextDouble() + random.NextDouble() + random.NextDouble() - 1.5);
            yield return $"{sample * 500_000_000L},{(125 - (4.5 * zone)) * (1 + noise) * (random.NextInt(40) == 0 ? 0.3 + (0.55 * random.NextDouble()) : 1):F2}";
        }
    }
}
