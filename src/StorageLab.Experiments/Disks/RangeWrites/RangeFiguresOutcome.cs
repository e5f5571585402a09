using StorageLab.Disks.RangeWrites;

namespace StorageLab.Experiments.Disks;

/// <summary>The runs behind the range-write paper's figures.</summary>
/// <param name="ByDepth">The curves of Figures 4 to 6, one for each size of range and each span.</param>
/// <param name="WithReads">The curves of Figure 7.</param>
/// <param name="ByTargets">The points of Figure 8.</param>
/// <param name="Work">The curves that compare the work of the two schedulers.</param>
internal sealed record RangeFiguresOutcome(
    IReadOnlyList<DepthCurve> ByDepth,
    IReadOnlyList<ReadMixCurve> WithReads,
    IReadOnlyList<TargetsPoint> ByTargets,
    IReadOnlyList<SchedulerWorkCurve> Work
);

/// <summary>The means of one run, per request.</summary>
internal sealed record RangeRunMeans(
    double SeekMs,
    double RotationMs,
    double TransferMs,
    double OverheadMs,
    double ServiceMs,
    double Estimates
);

/// <summary>The run at one queue depth. The means are null if a range filled up.</summary>
internal sealed record DepthPoint(int Depth, RangeRunMeans? Means);

/// <summary>The run at one share of reads. The means are null if a range filled up.</summary>
internal sealed record ReadMixPoint(int ReadPercent, RangeRunMeans? Means);

/// <summary>The run with each write expanded to a number of targets.</summary>
/// <param name="Targets">The number of targets, or null for all that the track has.</param>
/// <param name="Means">The run's means, or null if a range filled up.</param>
internal sealed record TargetsPoint(int? Targets, RangeRunMeans? Means);

/// <summary>Writes at rising queue depths, within one block group or over the whole disk.</summary>
internal sealed record DepthCurve(RangeSize Range, bool SpansGroup, IReadOnlyList<DepthPoint> Points);

/// <summary>Requests within one block group, with a rising share of reads.</summary>
internal sealed record ReadMixCurve(RangeSize Range, int Depth, IReadOnlyList<ReadMixPoint> Points);

/// <summary>Writes within one block group under one scheduler, at rising queue depths.</summary>
internal sealed record SchedulerWorkCurve(RangeScheduler Scheduler, RangeSize Range, IReadOnlyList<DepthPoint> Points);
