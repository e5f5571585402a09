namespace StorageLab.Workloads.Bursts;

/// <summary>
/// A stream's gaps in rising order, in seconds. On a line, single linkage merges across the shortest gap first, so these are the merge
/// heights of the whole hierarchical clustering, and one sort takes its place.
/// </summary>
public sealed class SortedGaps
{
    // Added to every gap before its logarithm is taken: no replica catches up, and no disk answers, much faster than this.
    private const double FloorSeconds = 1e-6;

    private readonly double[] gaps;
    private readonly double[] sums;
    private readonly double[] logSums;

    public SortedGaps(ReadOnlySpan<double> gapsSeconds)
    {
        gaps = gapsSeconds.ToArray();
        Array.Sort(gaps);
        (sums, logSums) = (new double[gaps.Length + 1], new double[gaps.Length + 1]);
        for (var rank = 0; rank < gaps.Length; rank++)
        {
            sums[rank + 1] = sums[rank] + gaps[rank];
            logSums[rank + 1] = logSums[rank] + Math.Log(gaps[rank] + FloorSeconds);
        }
    }

    public int Count => gaps.Length;

    public double Total => sums[^1];

    public ReadOnlySpan<double> All => gaps;

    public double this[int rank] => gaps[rank];

    /// <summary>The mean over the ranks from <paramref name="start"/> up to <paramref name="end"/>.</summary>
    public double Mean(int start, int end) =>
        Math.Clamp((sums[end] - sums[start]) / (end - start), gaps[start], gaps[end - 1]);

    /// <summary>Adds edges between ranks until there are so many groups, each time the one that most reduces the variance of log gaps within groups.</summary>
    internal List<int> Split(IEnumerable<int> startingEdges, int mostGroups)
    {
        var edges = startingEdges.ToList();
        var candidates = edges.Zip(edges.Skip(1), BestSplit).ToList();
        while (
            edges.Count <= mostGroups
            && candidates.Index().MaxBy(candidate => candidate.Item.Gain) is (var group, (Gain: > 0, var rank))
        )
        {
            edges.Insert(group + 1, rank);
            candidates[group] = BestSplit(edges[group], rank);
            candidates.Insert(group + 1, BestSplit(rank, edges[group + 2]));
        }

        return edges;
    }

    private (double Gain, int Rank) BestSplit(int start, int end)
    {
        var best = (Gain: 0.0, Rank: start);
        var mean = (logSums[end] - logSums[start]) / (end - start);
        for (var rank = start + 1; rank < end; rank++)
        {
            var excess = logSums[rank] - logSums[start] - (mean * (rank - start));
            var gain = excess * excess * (end - start) / ((double)(rank - start) * (end - rank));
            best = gain > best.Gain && gaps[rank] > gaps[rank - 1] ? (gain, rank) : best;
        }

        return best;
    }
}
