using StorageLab.Core.Results;

namespace StorageLab.Experiments.FileSystems;

/// <summary>A kind of ext2 that the workload runs on: its name in a result, and the metrics of its two times.</summary>
internal sealed record Ext2Kind(string Id, string Name)
{
    public static readonly Ext2Kind Classic = new("classic", "Classic");
    public static readonly Ext2Kind RangeWrites = new("range", "Range writes");
    public static readonly Ext2Kind Delayed = new("delayed", "Late allocation alone");
    public static readonly Ext2Kind Merged = new("merged", "Classic, joining requests");

    public MetricDefinition WorkloadTime { get; } = new($"{Id}_s", $"{Name}: the workload", "s");

    public MetricDefinition ReadBackTime { get; } = new($"{Id}_read_back_s", $"{Name}: reading back", "s");
}
