using MathNet.Numerics.Distributions;

namespace StorageLab.Core.Statistics;

/// <summary>A value with its 95% confidence interval.</summary>
public readonly record struct Estimate(double Value, double Low, double High)
{
    /// <summary>The probability below the upper end of a two-sided 95% interval.</summary>
    internal const double UpperTail = 0.975;

    /// <summary>Whether both ends lie within this share of the value.</summary>
    public bool IsWithin(double share) => double.IsFinite(High) && Math.Max(High - Value, Value - Low) <= share * Value;

    /// <summary>The mean of independent values, with Student's interval. One value has none.</summary>
    public static Estimate Mean(IReadOnlyList<double> values, double confidence = 0.95)
    {
        var mean = values.Average();
        var half =
            values.Count < 2
                ? double.NaN
                : StudentT.InvCDF(0, 1, Math.Min(values.Count - 1, 1000), (1 + confidence) / 2)
                    * Math.Sqrt(
                        values.Sum(value => (value - mean) * (value - mean)) / (values.Count - 1) / values.Count
                    );
        return new Estimate(mean, mean - half, mean + half);
    }

    /// <summary>A share of independent trials, with Wilson's score interval. Not a number when there are no trials.</summary>
    public static Estimate Proportion(long successes, long trials)
    {
        var z = Normal.InvCDF(0, 1, UpperTail);
        var share = (double)successes / trials;
        var centre = (successes + (z * z / 2)) / (trials + (z * z));
        var half = z * Math.Sqrt((trials * share * (1 - share)) + (z * z / 4)) / (trials + (z * z));
        return new Estimate(
            share,
            Math.Clamp(centre - half, 0, Math.Max(share, 0)),
            Math.Min(Math.Max(centre + half, share), 1)
        );
    }

    /// <summary>The mean of a Poisson count, with Garwood's exact interval.</summary>
    public static Estimate PoissonMean(long count) =>
        new(count, count == 0 ? 0 : GammaQuantile(count, 1 - UpperTail), GammaQuantile(count + 1, UpperTail));

    // Above shape 1,000 the Wilson-Hilferty cube is right to seven digits, and the library's iteration no longer converges reliably.
    private static double GammaQuantile(double shape, double probability) =>
        shape <= 1000
            ? Gamma.InvCDF(shape, 1, probability)
            : shape * Math.Pow(1 - (1 / (9 * shape)) + (Normal.InvCDF(0, 1, probability) / (3 * Math.Sqrt(shape))), 3);
}
