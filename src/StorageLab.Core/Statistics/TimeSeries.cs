namespace StorageLab.Core.Statistics;

/// <summary>
/// Sums amounts in bins of time, from time zero. The length need not be known, and the memory is fixed: when a time
/// lies beyond the last bin, neighbouring bins are joined in pairs.
/// </summary>
public sealed class TimeSeries
{
    private const int Bins = 256;
    private const double InitialWidth = 0.0625;

    private readonly double[] amounts = new double[Bins];
    private double inverseWidth = 1 / InitialWidth;
    private int usedBins;

    /// <summary>The time that one bin covers.</summary>
    public double Width => 1 / inverseWidth;

    public ReadOnlySpan<double> Amounts => amounts.AsSpan(0, usedBins);

    public void Add(double time, double amount)
    {
        var bin = ExtendTo(time);
        amounts[bin] += amount;
    }

    /// <summary>Adds to each bin the time that it shares with an interval.</summary>
    public void AddInterval(double from, double to)
    {
        var lastBin = ExtendTo(to);
        for (var bin = (int)(from * inverseWidth); bin < lastBin; bin++)
        {
            var binEnd = (bin + 1) * Width;
            amounts[bin] += binEnd - from;
            from = binEnd;
        }

        amounts[lastBin] += to - from;
    }

    /// <summary>Makes the series long enough to hold a time, and returns that time's bin.</summary>
    private int ExtendTo(double time)
    {
        while (time * inverseWidth >= Bins)
        {
            JoinNeighbours();
        }

        var bin = (int)(time * inverseWidth);
        usedBins = Math.Max(usedBins, bin + 1);
        return bin;
    }

    private void JoinNeighbours()
    {
        for (var bin = 0; bin < Bins / 2; bin++)
        {
            amounts[bin] = amounts[2 * bin] + amounts[(2 * bin) + 1];
        }

        amounts.AsSpan(Bins / 2).Clear();
        inverseWidth /= 2;
        usedBins = (usedBins + 1) / 2;
    }
}
