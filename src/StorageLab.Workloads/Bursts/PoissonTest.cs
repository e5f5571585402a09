namespace StorageLab.Workloads.Bursts;

/// <summary>The Anderson-Darling test of whether gaps are exponential, as those of a Poisson process are.</summary>
internal static class PoissonTest
{
    /// <summary>The 1% point of the statistic, where the mean is estimated from the sample (Stephens, 1974).</summary>
    public const double CriticalValue = 1.957;

    // Below this, 1 - exp(-x) loses too many digits, and is taken as x.
    private const double TinyGap = 1e-8;

    /// <summary>Computes the statistic, corrected for the sample's size. The gaps must not all be zero.</summary>
    public static double ComputeStatistic(SortedGaps gaps)
    {
        var n = gaps.Count;
        var mean = gaps.Total / n;

        // A gap that the clock rounded to zero counts as a quarter tick, but at most as a hundredth of the mean.
        var zeroGapSeconds = Math.Min(gaps.ClockTickSeconds / 4, mean / 100);
        var sum = 0.0;
        for (var rank = 0; rank < n; rank++)
        {
            var scaledGap = (gaps[rank] > 0 ? gaps[rank] : zeroGapSeconds) / mean;
            var cdf = scaledGap < TinyGap ? scaledGap : 1 - Math.Exp(-scaledGap);
            var scaledMirrorGap = gaps[n - 1 - rank] / mean;
            sum += ((2.0 * rank) + 1) * (Math.Log(cdf) - scaledMirrorGap);
        }

        var sizeCorrection = 1 + (0.6 / n);
        return (-n - (sum / n)) * sizeCorrection;
    }
}
