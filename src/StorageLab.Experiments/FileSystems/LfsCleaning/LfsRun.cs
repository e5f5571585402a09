using StorageLab.FileSystems.Lfs;

namespace StorageLab.Experiments.FileSystems;

/// <summary>One replay of the trace: its options, what it counted, and the figures that follow from them.</summary>
internal sealed record LfsRun(LfsOptions Options, LfsStatistics Counts)
{
    /// <summary>Whether the trace fills the unused space twice over, and so says something about cleaning.</summary>
    public bool IsLongEnough => Counts.NewBytes >= 2 * Counts.UnusedBytes;

    public double VolumeBytes => (double)Counts.Segments * Options.SegmentBytes;

    public double IdleThresholdSeconds => Options.IdleThresholdMs / 1000;

    /// <summary>The bytes that were written, or read by the cleaner, for each byte of new data.</summary>
    public double WriteCostInBytes => (double)(Counts.WrittenBytes + Counts.CleanerReadBytes) / Counts.NewBytes;

    public double LogWriteMbPerSecond => Counts.LogWrites.Bytes / Counts.LogWrites.Ms / 1000;

    /// <summary>The share of users' disk requests that did not wait in the queue.</summary>
    public double UndelayedPercent =>
        100.0 * Counts.QueueDelaysMs.CountsUpTo([0]).Single() / Counts.QueueDelaysMs.Count;

    public double CacheHitPercent => 100.0 * Counts.CacheHits / Counts.Reads;
}
