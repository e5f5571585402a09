namespace StorageLab.Core.Statistics;

/// <summary>Amounts over a time of unknown length, from zero, in fixed memory: when the bins are full, neighbours are joined.</summary>
public sealed class TimeSeries
{
    private const int Bins = 256;

    private readonly double[] amounts = new double[Bins];
    private double perWidth = 1 / 0.0625;
    private int used;

    public double Width => 1 / perWidth;

    public ReadOnlySpan<double> Amounts => amounts.AsSpan(0, used);

    public void Add(double time, double amount) => amounts[BinOf(time)] += amount;

    /// <summary>Adds to each bin the time that it shares with an interval.</summary>
    public void AddInterval(double from, double to)
    {
        var last = BinOf(to);
        for (var bin = (int)(from * perWidth); bin < last; bin++)
        {
            amounts[bin] += ((bin + 1) * Width) - from;
            from = (bin + 1) * Width;
        }

        amounts[last] += to - from;
    }

    private int BinOf(double time)
    {
        while (time * perWidth >= Bins)
        {
            for (var bin = 0; bin < Bins; bin++)
            {
                amounts[bin] = bin < Bins / 2 ? amounts[2 * bin] + amounts[(2 * bin) + 1] : 0;
            }

            perWidth = perWidth / 2;
            used = (used + 1) / 2;
        }

        var found = (int)(time * perWidth);
        used = Math.Max(used, found + 1);
        return found;
    }
}
