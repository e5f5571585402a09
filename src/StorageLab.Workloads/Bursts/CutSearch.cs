namespace StorageLab.Workloads.Bursts;

/// <summary>Applies a <see cref="StoppingRule"/> to a stream's sorted gaps, which are its merge heights.</summary>
internal static class CutSearch
{
    private const double SignificanceLevel = 0.01;

    // The local slope is the mean of at most this many earlier rises.
    private const int SlopeWindow = 20;

    // The first rise has no slope to be compared with. It is a bend only if the gap also grows by this factor.
    private const double MinFirstJump = 10;

    /// <summary>Returns the number of gaps that lie within clusters, which is zero if there is no cut.</summary>
    public static int CountMerges(SortedGaps gaps, StoppingRule rule) =>
        rule == StoppingRule.SecondDerivative ? FindFirstBend(gaps) : FindLikeliestCut(gaps);

    /// <summary>
    /// For exponential gaps, the rises of the merge height times the merges left are independent and alike (Ware, Page
    /// and Nelson, section 3.1, equation 1). A rise of r times the mean of the w before it then has the probability
    /// (1 + r / w)^-w. The bend is the first rise for which that is significant.
    /// </summary>
    private static int FindFirstBend(SortedGaps gaps)
    {
        var n = gaps.Count;

        // The surprise of a rise is -ln of its probability. The significance level is shared among all n merges.
        var criticalSurprise = Math.Log(n / SignificanceLevel);
        var recentRises = new Queue<double>();
        var zeroGaps = gaps.CountZeros();
        var previous = zeroGaps;
        for (var rank = zeroGaps + 1; rank < n; rank++)
        {
            // Ties come from the clock and not the workload, so a rise is shared among the merges since the last one.
            if (gaps[rank] == gaps[previous])
            {
                continue;
            }

            var totalRise = (gaps[rank] - gaps[previous]) * (n - rank);
            var rise = totalRise / (rank - previous);
            bool isBend;
            if (recentRises.Count > 0)
            {
                var surprise = recentRises.Count * Math.Log(1 + (rise / recentRises.Sum()));
                isBend = surprise > criticalSurprise;
            }
            else
            {
                var surprise = rank * Math.Log(1 + (totalRise / (gaps[previous] * n)));
                isBend = surprise > criticalSurprise && gaps[rank] > MinFirstJump * gaps[previous];
            }

            if (isBend)
            {
                return rank;
            }

            previous = rank;
            recentRises.Enqueue(rise);
            if (recentRises.Count > SlopeWindow)
            {
                recentRises.Dequeue();
            }
        }

        // If there is no bend, only the events that share a time stamp form clusters.
        return zeroGaps;
    }

    private static int FindLikeliestCut(SortedGaps gaps)
    {
        var n = gaps.Count;

        // Without a floor under the mean, a group of zero gaps would have an infinite likelihood.
        var minMeanSeconds = Math.Min(gaps.ClockTickSeconds, gaps.Total / n / 100);

        // A cut has two more parameters than one exponential, and pays for them as in Schwarz's criterion.
        var bestScore = LogLikelihood(0, n) + Math.Log(n);
        var bestRank = 0;
        for (var rank = 1; rank < n; rank++)
        {
            if (gaps[rank] > gaps[rank - 1])
            {
                var score = LogLikelihood(0, rank) + LogLikelihood(rank, n);
                if (score > bestScore)
                {
                    bestScore = score;
                    bestRank = rank;
                }
            }
        }

        return bestRank;

        // This takes a range of ranks as one exponential component, and omits the terms that no cut changes.
        double LogLikelihood(int start, int end)
        {
            var count = end - start;
            var mean = Math.Max(gaps.Mean(start, end), minMeanSeconds);
            return count * Math.Log(count / (n * mean));
        }
    }
}
