using MathNet.Numerics.Distributions;

namespace StorageLab.Core.Statistics;

/// <summary>A value with its 95% confidence interval.</summary>
public readonly record struct Estimate(double Value, double Low, double High)
{
    /// <summary>The probability below the upper end of a two-sided 95% interval.</summary>
    internal const double UpperTail = 0.975;

    // Past this, Student's 97.5% quantile changes by about 0.1% at most, and its root finder slows.
    private const int MaxDegreesOfFreedom = 1000;

    // Above this shape, the library's iteration for a gamma quantile does not converge reliably.
    private const int MaxIteratedGammaShape = 1000;

    /// <summary>Tells whether both ends lie within this share of the value.</summary>
    public bool IsWithin(double share) => double.IsFinite(High) && Math.Max(High - Value, Value - Low) <= share * Value;

    /// <summary>
    /// Estimates the mean of independent values, with Student's interval. For a single value, the ends are NaN.
    /// </summary>
    public static Estimate Mean(IReadOnlyList<double> values, double confidence = 0.95)
    {
        var mean = values.Average();
        if (values.Count < 2)
        {
            return new Estimate(mean, double.NaN, double.NaN);
        }

        var quantile = StudentQuantile(values.Count - 1, (1 + confidence) / 2);
        var variance = values.Sum(value => (value - mean) * (value - mean)) / (values.Count - 1);
        var halfWidth = quantile * Math.Sqrt(variance / values.Count);
        return new Estimate(mean, mean - halfWidth, mean + halfWidth);
    }

    /// <summary>
    /// Estimates a share of independent trials, with Wilson's score interval. The share is NaN if there are no trials.
    /// </summary>
    public static Estimate Proportion(long successes, long trials)
    {
        var z = Normal.InvCDF(0, 1, UpperTail);
        var zSquared = z * z;
        var share = (double)successes / trials;
        var centre = (successes + (zSquared / 2)) / (trials + zSquared);
        var halfWidth = z * Math.Sqrt((trials * share * (1 - share)) + (zSquared / 4)) / (trials + zSquared);

        // Rounding must not put an end outside 0 to 1, or on the wrong side of the share.
        var low = Math.Clamp(centre - halfWidth, 0, Math.Max(share, 0));
        var high = Math.Min(Math.Max(centre + halfWidth, share), 1);
        return new Estimate(share, low, high);
    }

    /// <summary>Estimates the mean of a Poisson count, with Garwood's exact interval.</summary>
    public static Estimate PoissonMean(long count)
    {
        var low = count == 0 ? 0 : GammaQuantile(count, 1 - UpperTail);
        var high = GammaQuantile(count + 1, UpperTail);
        return new Estimate(count, low, high);
    }

    internal static double StudentQuantile(long degreesOfFreedom, double probability) =>
        StudentT.InvCDF(0, 1, Math.Min(degreesOfFreedom, MaxDegreesOfFreedom), probability);

    private static double GammaQuantile(double shape, double probability)
    {
        if (shape <= MaxIteratedGammaShape)
        {
            return Gamma.InvCDF(shape, 1, probability);
        }

        // For shapes this large, the Wilson-Hilferty approximation is right to seven digits.
        var z = Normal.InvCDF(0, 1, probability);
        var cubeRoot = 1 - (1 / (9 * shape)) + (z / (3 * Math.Sqrt(shape)));
        return shape * Math.Pow(cubeRoot, 3);
    }
}
