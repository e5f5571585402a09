using StorageLab.Workloads.Bursts;
using StorageLab.Workloads.Laws;

namespace StorageLab.Workloads.Models;

/// <summary>Fits a <see cref="GapChain"/> to a stream's gaps.</summary>
internal static class GapChainFit
{
    // Eight tables of three intervals, and so of four quantiles each, make at most 32 quantiles.
    private const int MaxClasses = 8;
    private const int MaxIntervals = 3;

    // Each class, and each interval, sums up at least this many gaps on average. A short stream therefore gets a small
    // model, and not a copy of itself.
    private const int GapsPerGroup = 4;

    // A burst's first, second and later gaps have the positions 1, 2 and 3, and a gap between bursts has 0. That is
    // enough, since whether an update conflicts depends less on each gap further back.
    private const int MaxPosition = 3;
    private const int Positions = MaxPosition + 1;

    public static GapChain Fit(ReadOnlySpan<double> gapsSeconds, Clustering clustering)
    {
        var sorted = clustering.Gaps;
        var edges = FindClassEdges(clustering);
        var classes = new GapLaw[edges.Count - 1];
        var longestOfClass = new double[classes.Length];
        for (var gapClass = 0; gapClass < classes.Length; gapClass++)
        {
            var start = edges[gapClass];
            var end = edges[gapClass + 1];
            var intervals = Math.Clamp((end - start) / GapsPerGroup, 1, MaxIntervals);
            classes[gapClass] = QuantileTable.FromGaps(sorted, start, end, intervals);
            longestOfClass[gapClass] = sorted[end - 1];
        }

        var transitions = CountTransitions(gapsSeconds, longestOfClass, clustering.CutSeconds);
        return new GapChain(classes, BuildStates(transitions));
    }

    /// <summary>Returns the ranks that bound the classes. No class reaches across the clustering's cut.</summary>
    private static List<int> FindClassEdges(Clustering clustering)
    {
        var sorted = clustering.Gaps;
        int[] fixedEdges = clustering.IntraGaps > 0 ? [0, clustering.IntraGaps, sorted.Count] : [0, sorted.Count];
        var maxClasses = Math.Clamp(sorted.Count / GapsPerGroup, 1, MaxClasses);
        return sorted.Split(fixedEdges, maxClasses);
    }

    /// <summary>Counts the moves between states. A state's code is class × Positions + position.</summary>
    private static long[,] CountTransitions(ReadOnlySpan<double> gaps, double[] longestOfClass, double? cutSeconds)
    {
        var codes = longestOfClass.Length * Positions;
        var counts = new long[codes, codes];
        var code = 0;
        var position = 0;

        // The stream is taken as a cycle, so its last few gaps are passed first, uncounted, to find the starting state.
        for (var index = -Positions; index < gaps.Length; index++)
        {
            var isCounted = index >= 0;
            var gap = gaps[isCounted ? index : (index + (Positions * gaps.Length)) % gaps.Length];
            position = gap <= cutSeconds ? Math.Min(position + 1, MaxPosition) : 0;
            var nextCode = (FindClass(gap, longestOfClass) * Positions) + position;
            if (isCounted)
            {
                counts[code, nextCode]++;
            }

            code = nextCode;
        }

        return counts;
    }

    private static int FindClass(double gap, double[] longestOfClass)
    {
        var gapClass = 0;
        while (gap > longestOfClass[gapClass])
        {
            gapClass++;
        }

        return gapClass;
    }

    /// <summary>Keeps the states that occur, and numbers them from zero.</summary>
    private static ChainState[] BuildStates(long[,] transitions)
    {
        var allCodes = Enumerable.Range(0, transitions.GetLength(0)).ToList();
        var usedCodes = allCodes.FindAll(IsUsed);
        return [.. usedCodes.Select(BuildState)];

        bool IsUsed(int code) => allCodes.Exists(nextCode => transitions[code, nextCode] > 0);

        ChainState BuildState(int code)
        {
            var moves = usedCodes.Select(
                (nextCode, state) => KeyValuePair.Create((long)state, transitions[code, nextCode])
            );
            return new ChainState(code / Positions, Histogram.Of(moves.Where(move => move.Value > 0)));
        }
    }
}
