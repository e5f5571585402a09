namespace StorageLab.Workloads.Bursts;

public enum ProcessKind
{
    /// <summary>Too few gaps to tell.</summary>
    Sparse,
    Poisson,

    /// <summary>Not Poisson, yet one cluster: the paper's regular process.</summary>
    Regular,
    Bursty,
}

public enum StoppingRule
{
    /// <summary>The paper's: the first significant upward bend of the merge heights.</summary>
    SecondDerivative,

    /// <summary>The cut under which two exponential distributions explain the gaps best.</summary>
    Likelihood,
}

/// <summary>A stream's gaps, divided into those within clusters and those between them (Ware, Page and Nelson, section 3).</summary>
public sealed class Clustering
{
    public const int LeastGaps = 5;

    private const double Level = 0.01;

    // The 1% point of the Anderson-Darling statistic for an exponential distribution whose mean is estimated (Stephens, 1974).
    private const double CriticalAndersonDarling = 1.957;

    // How many earlier merges give the local slope.
    private const int SlopeMerges = 20;

    public Clustering(ReadOnlySpan<double> gapsSeconds, StoppingRule rule)
    {
        Gaps = new SortedGaps(gapsSeconds);
        AndersonDarling = Gaps.Total > 0 ? AndersonDarlingOf(Gaps) : double.NaN;
        if (Gaps.Count < LeastGaps || Gaps.Total == 0 || AndersonDarling <= CriticalAndersonDarling)
        {
            Kind = Gaps.Count < LeastGaps || Gaps.Total == 0 ? ProcessKind.Sparse : ProcessKind.Poisson;
            return;
        }

        IntraGaps = rule == StoppingRule.SecondDerivative ? FirstBend(Gaps) : LikeliestCut(Gaps);
        Kind = IntraGaps > 0 ? ProcessKind.Bursty : ProcessKind.Regular;
    }

    public SortedGaps Gaps { get; }

    public ProcessKind Kind { get; }

    /// <summary>The Poisson test's statistic.</summary>
    public double AndersonDarling { get; }

    /// <summary>The number of merges made: the gaps of lower rank lie within clusters. Zero unless the stream is bursty.</summary>
    public int IntraGaps { get; }

    /// <summary>The longest gap within a cluster; null unless the stream is bursty.</summary>
    public double? CutSeconds => IntraGaps > 0 ? Gaps[IntraGaps - 1] : null;

    public int Clusters => Kind == ProcessKind.Regular ? 1 : Gaps.Count - IntraGaps + 1;

    /// <summary>The number of events in each cluster, in time order.</summary>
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

    // The shortest gap above zero stands for the clock's tick.
    private static double Resolution(SortedGaps gaps) => gaps[gaps.All.LastIndexOf(0) + 1];

    private static double AndersonDarlingOf(SortedGaps gaps)
    {
        var n = gaps.Count;
        var mean = gaps.Total / gaps.Count;
        var sum = 0.0;

        // A gap that the clock rounded to zero counts as a quarter tick, but never as more than a hundredth of the mean.
        var zero = Math.Min(Resolution(gaps) / 4, mean / 100);
        for (var rank = 0; rank < n; rank++)
        {
            var scaled = (gaps[rank] > 0 ? gaps[rank] : zero) / mean;
            sum +=
                ((2.0 * rank) + 1)
                * (Math.Log(scaled < 1e-8 ? scaled : 1 - Math.Exp(-scaled)) - (gaps[n - 1 - rank] / mean));
        }

        return (-n - (sum / n)) * (1 + (0.6 / n));
    }

    // For exponential gaps, the rises of the merge height times the merges left are independent and alike (the paper's equation 1). A rise r
    // times the mean of the w before it then has the probability (1 + r / w)^-w. The level is shared among all merges.
    private static int FirstBend(SortedGaps gaps)
    {
        var n = gaps.Count;
        var recent = new Queue<double>();
        var firstPositive = gaps.All.LastIndexOf(0) + 1;
        for (var (rank, previous) = (firstPositive + 1, firstPositive); rank < n; rank++)
        {
            // Ties come from the clock, not the workload: a rise is shared among the merges since the last one.
            if (gaps[rank] == gaps[previous])
            {
                continue;
            }

            var rise = (gaps[rank] - gaps[previous]) * (n - rank) / (rank - previous);
            var isBend =
                recent.Count > 0
                    ? recent.Count * Math.Log(1 + (rise / recent.Sum())) > Math.Log(n / Level)
                    : rank * Math.Log(1 + ((gaps[rank] - gaps[previous]) * (n - rank) / (gaps[previous] * n)))
                        > Math.Log(n / Level)
                        && gaps[rank] > 10 * gaps[previous];
            if (isBend)
            {
                return rank;
            }

            recent.Enqueue(rise);
            previous = rank;
            if (recent.Count > SlopeMerges)
            {
                recent.Dequeue();
            }
        }

        // Events that share a time stamp are a cluster, if nothing else is.
        return firstPositive;
    }

    private static int LikeliestCut(SortedGaps gaps)
    {
        var n = gaps.Count;
        var floor = Math.Min(Resolution(gaps), gaps.Total / n / 100);
        double Score(int start, int end) =>
            (end - start) * Math.Log((end - start) / (n * Math.Max(gaps.Mean(start, end), floor)));

        // A cut has two more parameters than one exponential, and pays for them as in Schwarz's criterion.
        var best = (Score: Score(0, n) + Math.Log(n), Rank: 0);
        for (var rank = 1; rank < n; rank++)
        {
            if (gaps[rank] > gaps[rank - 1] && Score(0, rank) + Score(rank, n) is var score && score > best.Score)
            {
                best = (score, rank);
            }
        }

        return best.Rank;
    }
}
