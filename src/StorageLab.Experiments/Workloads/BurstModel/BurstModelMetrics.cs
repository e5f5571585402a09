using StorageLab.Core.Results;

namespace StorageLab.Experiments.Workloads;

/// <summary>The metrics of the experiment burst-model.</summary>
internal static class BurstModelMetrics
{
    public static readonly MetricDefinition Within10Percent = new(
        "streams_within_10_percent",
        "Listed streams with errors up to 10%",
        "%"
    )
    {
        Better = Better.Higher,
        Headline = true,
    };

    public static readonly MetricDefinition WorstError = new("worst_error_percent", "Worst error", "%")
    {
        Headline = true,
    };

    public static readonly MetricDefinition MedianHoldoutError = new(
        "median_holdout_error_percent",
        "Median error on second halves",
        "%"
    )
    {
        Headline = true,
    };

    public static readonly MetricDefinition Streams = new("streams", "Streams modelled") { Headline = true };

    public static readonly MetricDefinition Within30Percent = new(
        "streams_within_30_percent",
        "Listed streams with errors up to 30%",
        "%"
    )
    {
        Better = Better.Higher,
    };

    public static readonly MetricDefinition MedianError = new("median_error_percent", "Median error", "%");

    public static readonly MetricDefinition JudgedStreams = new(
        "judged_streams",
        "Listed streams with enough conflicts to judge"
    );

    public static readonly MetricDefinition BurstyStreams = new("bursty_streams", "Bursty streams");

    public static readonly MetricDefinition RegularStreams = new("regular_streams", "Regular streams");

    public static readonly MetricDefinition PoissonStreams = new("poisson_streams", "Poisson streams");

    public static readonly MetricDefinition SparseStreams = new("sparse_streams", "Sparse streams");

    public static IReadOnlyList<MetricDefinition> All =>
        [
            Within10Percent,
            WorstError,
            MedianHoldoutError,
            Streams,
            Within30Percent,
            MedianError,
            JudgedStreams,
            BurstyStreams,
            RegularStreams,
            PoissonStreams,
            SparseStreams,
        ];
}
