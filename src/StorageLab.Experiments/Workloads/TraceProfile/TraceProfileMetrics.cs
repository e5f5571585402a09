using StorageLab.Core.Results;

namespace StorageLab.Experiments.Workloads;

/// <summary>The metrics of the experiment trace-profile.</summary>
internal static class TraceProfileMetrics
{
    public static readonly MetricDefinition Requests = new("requests", "Requests") { Headline = true };

    public static readonly MetricDefinition Writes = new("writes", "Writes") { Headline = true };

    public static readonly MetricDefinition Bytes = new("bytes", "Transferred", "bytes") { Headline = true };

    public static readonly MetricDefinition Span = new("span_s", "Span", "s") { Headline = true };

    public static readonly MetricDefinition WorkingSet = new("working_set_bytes", "Working set", "bytes")
    {
        Headline = true,
    };

    public static readonly MetricDefinition WrittenSet = new("written_set_bytes", "Of which written", "bytes");

    public static readonly MetricDefinition SequentialShare = new("sequential_percent", "Sequential requests", "%")
    {
        Headline = true,
    };

    public static readonly MetricDefinition MeanSize = new("mean_size_bytes", "Mean size", "bytes");

    public static readonly MetricDefinition Devices = new("devices", "Devices");

    public static readonly MetricDefinition Streams = new("streams", "Streams");

    public static readonly MetricDefinition OtherRecords = new("other_records", "Trims, flushes and other records");

    public static readonly MetricDefinition SkippedLines = new("skipped_lines", "Unreadable lines");

    public static readonly MetricDefinition MeanRate = new("mean_rate_per_s", "Mean rate", "1/s");

    public static readonly MetricDefinition GapVariation = new("gap_cv", "Variation of gaps (1 for Poisson)");

    public static readonly MetricDefinition WindowStart = new(
        "busiest_window_start_s",
        "Start of the busiest window",
        "s"
    );

    public static readonly MetricDefinition WindowRequests = new("busiest_window_requests", "Requests in it");

    public static readonly MetricDefinition WindowRate = new("busiest_window_rate_per_s", "Rate in it", "1/s");

    public static IReadOnlyList<MetricDefinition> All =>
        [
            Requests,
            Writes,
            Bytes,
            Span,
            WorkingSet,
            WrittenSet,
            SequentialShare,
            MeanSize,
            Devices,
            Streams,
            OtherRecords,
            SkippedLines,
            MeanRate,
            GapVariation,
            WindowStart,
            WindowRequests,
            WindowRate,
        ];
}
