using StorageLab.Core.Statistics;

namespace StorageLab.Workloads.Idleness;

/// <summary>Counts and total lengths of the gaps above any length.</summary>
public sealed class GapDistribution
{
    // Running sums alone hold the sorted lengths too, as their differences.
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

    /// <summary>The gap of this rank, from 0 for the shortest.</summary>
    public long LengthNs(int rank) => sumsNs[rank + 1] - sumsNs[rank];

    /// <summary>The number of gaps strictly longer.</summary>
    public int CountOver(long lengthNs)
    {
        var low = 0;
        var high = Count;
        while (low < high)
        {
            var middle = low + ((high - low) / 2);
            (low, high) = LengthNs(middle) > lengthNs ? (low, middle) : (middle + 1, high);
        }

        return Count - low;
    }

    /// <summary>The total length of the gaps strictly longer.</summary>
    public long TimeOverNs(long lengthNs) => TotalNs - sumsNs[Count - CountOver(lengthNs)];

    /// <summary>The idle time left to a background task that starts after this much idleness.</summary>
    public long TimeBeyondNs(long thresholdNs) => TimeOverNs(thresholdNs) - (CountOver(thresholdNs) * thresholdNs);

    /// <summary>P(gap > 2t | gap > t), the predictor of Blackwell, Harris and Seltzer (section 5.1). The interval takes gaps as independent.</summary>
    public Estimate ChanceOfTwice(long thresholdNs) =>
        Estimate.Proportion(CountOver(2 * thresholdNs), CountOver(thresholdNs));
}
