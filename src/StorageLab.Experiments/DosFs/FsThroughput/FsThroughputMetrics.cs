using StorageLab.Core.Results;

namespace StorageLab.Experiments.DosFs;

internal static class FsThroughputMetrics
{
    public static readonly MetricDefinition ReadSpeedup = new("read_speedup", "DosFs's reads over FFS's, aged", "times")
    {
        Better = Better.Higher,
        Headline = true,
    };

    public static readonly MetricDefinition DosFsRead = new("dosfs_read_kb_s", "DosFs reads, aged", "kB/s")
    {
        Better = Better.Higher,
        Headline = true,
    };

    public static readonly MetricDefinition FfsRead = new("ffs_read_kb_s", "FFS reads, aged", "kB/s")
    {
        Better = Better.Higher,
        Headline = true,
    };

    public static readonly MetricDefinition DosFsReadWithoutReadAhead = new(
        "dosfs_read_without_read_ahead_kb_s",
        "DosFs reads without read-ahead, aged",
        "kB/s"
    )
    {
        Better = Better.Higher,
    };

    public static readonly MetricDefinition DosFsFreshRead = new("dosfs_fresh_read_kb_s", "DosFs reads, fresh", "kB/s")
    {
        Better = Better.Higher,
    };

    public static readonly MetricDefinition DosFsWrite = new("dosfs_write_kb_s", "DosFs writes, aged", "kB/s")
    {
        Better = Better.Higher,
    };

    public static readonly MetricDefinition FfsWrite = new("ffs_write_kb_s", "FFS writes, aged", "kB/s")
    {
        Better = Better.Higher,
    };

    public static IReadOnlyList<MetricDefinition> All { get; } =
    [ReadSpeedup, DosFsRead, FfsRead, DosFsReadWithoutReadAhead, DosFsFreshRead, DosFsWrite, FfsWrite];
}
