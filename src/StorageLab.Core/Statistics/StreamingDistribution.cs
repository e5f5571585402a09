namespace StorageLab.Core.Statistics;

/// <summary>The distribution of any number of values that are not negative, in fixed memory. Quantiles are right to 0.05%.</summary>
public sealed class StreamingDistribution
{
    // A value's bin is its exponent and the first ten bits of its mantissa, from 2^-24 to 2^44.
    private const int Shift = 42;
    private const long FirstBin = (1023L - 24) << 10;

    private readonly long[] counts = new long[68 << 10];
    private double least = double.MaxValue;

    public long Count { get; private set; }

    public double Sum { get; private set; }

    public double Max { get; private set; }

    public double Mean => Sum / Count;

    public void Add(double value)
    {
        counts[BinOf(value)]++;
        Count++;
        Sum += value;
        (least, Max) = (double.MinNative(least, value), double.MaxNative(Max, value));
    }

    /// <summary>The smallest value that this share of all does not exceed.</summary>
    public double Quantile(double share) => Quantiles([share]).Single();

    /// <summary>The shares rise. Each result is not a number if there are no values.</summary>
    public IEnumerable<double> Quantiles(IEnumerable<double> shares)
    {
        var bin = 0;
        var passed = counts[0];
        foreach (var share in shares)
        {
            while (passed < Math.Min(Count, Math.Max(1, Math.Ceiling((share * Count) - 1e-9))))
            {
                passed += counts[++bin];
            }

            yield return Count == 0
                ? double.NaN
                : Math.Clamp(
                    bin == 0 ? 0 : BitConverter.Int64BitsToDouble(((bin + FirstBin) << Shift) + (1L << (Shift - 1))),
                    least,
                    Max
                );
        }
    }

    /// <summary>How many values do not exceed each of these rising limits.</summary>
    public IEnumerable<long> CountsUpTo(IEnumerable<double> limits)
    {
        var bin = 0;
        var passed = 0L;
        foreach (var limit in limits)
        {
            for (; bin <= BinOf(limit); bin++)
            {
                passed += counts[bin];
            }

            yield return passed;
        }
    }

    private long BinOf(double value) =>
        Math.Clamp((BitConverter.DoubleToInt64Bits(value) >> Shift) - FirstBin, 0, counts.Length - 1);
}
