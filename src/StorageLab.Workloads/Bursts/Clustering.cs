namespace StorageLab.Workloads.Bursts;

public enum ProcessKind
{
    /// <summary>The stream has too few gaps to tell.</summary>
    Sparse,

    /// <summary>The stream passes the Poisson test, and is not clustered.</summary>
    Poisson,

    /// <summary>The stream is not Poisson, yet forms one cluster. The paper calls this a regular process.</summary>
    Regular,

    /// <summary>The stream falls into several clusters.</summary>
    Bursty,
}

/// <summary>The rule that decides where the merging of clusters ends.</summary>
public enum StoppingRule
{
    /// <summary>The paper's rule, which stops at the first significant upward bend of the merge heights.</summary>
    SecondDerivative,

    /// <summary>Stops at the cut under which two exponential distributions explain the gaps best.</summary>
    Likelihood,
}

/// <summary>
/// A stream's gaps, divided into those within clusters and those between them (Ware, Page and Nelson, section 3). A
/// stream that fails a Poisson test has its closest events merged, until a stopping rule finds where bursts end.
/// </summary>
public sealed class Clustering
{
    /// <summary>A stream with fewer gaps is <see cref="ProcessKind.Sparse"/>.</summary>
    public const int LeastGaps = 5;

    public Clustering(ReadOnlySpan<double> gapsSeconds, StoppingRule rule)
    {
        Gaps = new SortedGaps(gapsSeconds);
        AndersonDarling = Gaps.Total > 0 ? PoissonTest.ComputeStatistic(Gaps) : double.NaN;
        if (Gaps.Count < LeastGaps || Gaps.Total == 0)
        {
            Kind = ProcessKind.Sparse;
        }
        else if (AndersonDarling <= PoissonTest.CriticalValue)
        {
            Kind = ProcessKind.Poisson;
        }
        else
        {
            IntraGaps = CutSearch.CountMerges(Gaps, rule);
            Kind = IntraGaps > 0 ? ProcessKind.Bursty : ProcessKind.Regular;
        }
    }

    public SortedGaps Gaps { get; }

    public ProcessKind Kind { get; }

    /// <summary>The Poisson test's statistic.</summary>
    public double AndersonDarling { get; }

    /// <summary>
    /// The number of merges made, so that the gaps of lower rank lie within clusters. It is zero unless the stream is
    /// bursty.
    /// </summary>
    public int IntraGaps { get; }

    /// <summary>The longest gap within a cluster, or null if the stream is not bursty.</summary>
    public double? CutSeconds => IntraGaps > 0 ? Gaps[IntraGaps - 1] : null;

    public int Clusters => Kind == ProcessKind.Regular ? 1 : Gaps.Count - IntraGaps + 1;

    /// <summary>
    /// Lists the number of events in each cluster, in time order. Without a cut, each event is a cluster of its own.
    /// </summary>
    public static List<int> Sizes(ReadOnlySpan<double> gapsSeconds, double? cutSeconds)
    {
        List<int> sizes = [1];
        foreach (var gap in gapsSeconds)
        {
            if (gap <= cutSeconds)
            {
                sizes[^1]++;
            }
            else
            {
                sizes.Add(1);
            }
        }

        return sizes;
    }
}
