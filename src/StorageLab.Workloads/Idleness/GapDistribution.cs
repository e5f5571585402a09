using StorageLab.Core.Statistics;

namespace StorageLab.Workloads.Idleness;

/// <summary>A set of idle gaps, which tells how many exceed any given length and how much time they hold.</summary>
public sealed class GapDistribution
{
    // Element k is the sum of the k shortest gaps. The sorted lengths are the differences, and need no second array.
    private readonly long[] sumsNs;

    public GapDistribution(IEnumerable<long> lengthsNs)
    {
        sumsNs = [0, .. lengthsNs];
        Array.Sort(sumsNs);
        for (var index = 1; index < sumsNs.Length; index++)
        {
            sumsNs[index] += sumsNs[index - 1];
        }
    }

    public int Count => sumsNs.Length - 1;

    public long TotalNs => sumsNs[^1];

    /// <summary>Returns the gap of this rank, where the shortest has rank 0.</summary>
    public long LengthNs(int rank) => sumsNs[rank + 1] - sumsNs[rank];

    /// <summary>Counts the gaps that are strictly longer than this.</summary>
    public int CountOver(long lengthNs)
    {
        var low = 0;
        var high = Count;
        while (low < high)
        {
            var middle = low + ((high - low) / 2);
            if (LengthNs(middle) > lengthNs)
            {
                high = middle;
            }
            else
            {
                low = middle + 1;
            }
        }

        return Count - low;
    }

    /// <summary>Returns the total length of the gaps that are strictly longer than this.</summary>
    public long TimeOverNs(long lengthNs) => TotalNs - sumsNs[Count - CountOver(lengthNs)];

    /// <summary>Returns the idle time left to a background task that starts after this much idleness.</summary>
    public long TimeBeyondNs(long thresholdNs) => TimeOverNs(thresholdNs) - (CountOver(thresholdNs) * thresholdNs);

    /// <summary>
    /// Estimates P(gap > 2t | gap > t), the predictor of Blackwell, Harris and Seltzer (section 5.1). The interval
    /// takes the gaps as independent.
    /// </summary>
    public Estimate ChanceOfTwice(long thresholdNs) =>
        Estimate.Proportion(CountOver(2 * thresholdNs), CountOver(thresholdNs));
}
