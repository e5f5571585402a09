using StorageLab.Core.Statistics;

namespace StorageLab.Tests.Workloads;

internal static class Planted
{
    /// <summary>Gaps of bursts with geometric sizes, 10 ms apart within and at least <paramref name="leastPause"/> between.</summary>
    public static double[] Bursts(RandomSource random, int bursts, double meanSize, double leastPause = 2) =>
        [
            .. Enumerable
                .Range(0, bursts)
                .SelectMany(_ =>
                    Enumerable
                        .Range(0, (int)random.NextExponential(meanSize))
                        .Select(_ => random.NextExponential(0.01))
                        .Prepend(leastPause + random.NextExponential(60))
                )
                .Skip(1),
        ];
}
