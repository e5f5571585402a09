using StorageLab.Core.Results;
using StorageLab.Core.Statistics;
using StorageLab.FileSystems.Lfs;

namespace StorageLab.Experiments.FileSystems;

/// <summary>The paper's Figures 2 to 10: three distributions, each as a histogram and as a cumulative curve.</summary>
internal static class LfsDistributionCharts
{
    private const int BinsPerDecade = 5;

    private static readonly Quantity[] Quantities =
    [
        new()
        {
            Name = "idle_gaps",
            Title = "Idle gaps",
            Values = statistics => statistics.IdleGapsMs,
            Axis = new("Gap length", "s", AxisScale.Log),
            AxisUnit = 1000,
            FirstEdge = 0.01,
            HistogramCaption = "The paper's Figures 2 and 3. Gaps under 10 ms are left out.",
            CumulativeCaption = "The paper's Figure 4, with gaps of all lengths.",
        },
        new()
        {
            Name = "dirty_data",
            Title = "Data written between chances to clean",
            Values = statistics => statistics.DirtyBytes,
            Axis = new("New data", "MB", AxisScale.Log),
            AxisUnit = 1e6,
            FirstEdge = 1e-4,
            HistogramCaption = "The paper's Figures 5 and 6. The largest must fit in the clean segments.",
            CumulativeCaption = "The paper's Figure 7.",
        },
        new()
        {
            Name = "queue_delays",
            Title = "Queueing delays",
            Values = statistics => statistics.QueueDelaysMs,
            Axis = new("Delay", "ms", AxisScale.Log),
            AxisUnit = 1,
            FirstEdge = 0.1,
            HistogramCaption = "The paper's Figures 8 and 9. Delays under 0.1 ms are left out.",
            CumulativeCaption = "The paper's Figure 10. It starts at the share with no delay.",
        },
    ];

    /// <summary>Adds the charts, with a second series for the other way of writing if that was replayed.</summary>
    public static void AddTo(ResultBuilder result, LfsRun chosen, LfsRun? otherWriteMode)
    {
        LfsRun[] runs = otherWriteMode is null ? [chosen] : [chosen, otherWriteMode];
        foreach (var quantity in Quantities)
        {
            var edges = ChooseEdges(quantity, runs);
            var curves = runs.Select(run => CountUpToEdges(quantity, edges, run, isSecondary: run != chosen)).ToList();
            result.Chart(HistogramChart(quantity, curves));
            result.Chart(CumulativeChart(quantity, curves));
        }
    }

    // The edges span one decade at least.
    private static double[] ChooseEdges(Quantity quantity, LfsRun[] runs)
    {
        var largest = runs.Max(run => quantity.Values(run.Statistics).Max) / quantity.AxisUnit;
        return LogGrid.Covering(quantity.FirstEdge, Math.Max(10 * quantity.FirstEdge, largest), BinsPerDecade);
    }

    private static CumulativeCounts CountUpToEdges(Quantity quantity, double[] edges, LfsRun run, bool isSecondary)
    {
        var values = quantity.Values(run.Statistics);
        var countsUpTo = values.CountsUpTo(edges.Select(edge => edge * quantity.AxisUnit)).ToList();
        var name = LfsCleaningReport.WriteModeName(run.Options);
        return new CumulativeCounts(name, isSecondary, edges, countsUpTo, values.Count);
    }

    private static Chart HistogramChart(Quantity quantity, List<CumulativeCounts> curves) =>
        new(
            quantity.Name,
            quantity.Title,
            quantity.Axis,
            new("Number in each bin", "count", AxisScale.Log),
            [.. curves.Select(HistogramSeries)]
        )
        {
            Caption = quantity.HistogramCaption,
        };

    private static Series HistogramSeries(CumulativeCounts curve)
    {
        var points = new List<(double X, double Y)>();
        for (var bin = 0; bin < curve.CountsUpTo.Count - 1; bin++)
        {
            var middle = Math.Sqrt(curve.Edges[bin] * curve.Edges[bin + 1]);
            var count = curve.CountsUpTo[bin + 1] - curve.CountsUpTo[bin];

            // A logarithmic axis has no place for an empty bin.
            points.Add((middle, count > 0 ? count : double.NaN));
        }

        return Series.Create(curve.Name, SeriesStyle.Markers, points) with
        {
            Secondary = curve.IsSecondary,
        };
    }

    private static Chart CumulativeChart(Quantity quantity, List<CumulativeCounts> curves) =>
        new(
            $"{quantity.Name}_cumulative",
            $"{quantity.Title}, cumulative",
            quantity.Axis,
            new("Share up to this size", "%") { Min = 0, Max = 102 },
            [.. curves.Select(CumulativeSeries)]
        )
        {
            Caption = quantity.CumulativeCaption,
        };

    private static Series CumulativeSeries(CumulativeCounts curve)
    {
        var points = curve.Edges.Zip(curve.CountsUpTo, (edge, count) => (edge, 100.0 * count / curve.Total));
        return Series.Create(curve.Name, SeriesStyle.Line, points) with { Secondary = curve.IsSecondary };
    }

    /// <summary>A quantity whose distribution is drawn.</summary>
    private sealed record Quantity
    {
        public required string Name { get; init; }

        public required string Title { get; init; }

        public required Func<LfsStatistics, StreamingDistribution> Values { get; init; }

        public required Axis Axis { get; init; }

        /// <summary>
        /// The axis's unit, in the unit of the values. It is 1,000 for an axis of s and values in ms.
        /// </summary>
        public required double AxisUnit { get; init; }

        /// <summary>The start of the first bin, in the axis's unit.</summary>
        public required double FirstEdge { get; init; }

        public required string HistogramCaption { get; init; }

        public required string CumulativeCaption { get; init; }
    }

    /// <summary>The number of one replay's values up to each edge of the bins.</summary>
    private sealed record CumulativeCounts(
        string Name,
        bool IsSecondary,
        double[] Edges,
        List<long> CountsUpTo,
        long Total
    );
}
