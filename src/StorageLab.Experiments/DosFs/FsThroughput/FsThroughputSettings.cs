using StorageLab.Disks;

namespace StorageLab.Experiments.DosFs;

internal sealed record FsThroughputSettings
{
    public required Drive Drive { get; init; }

    /// <summary>DosFs's logical block, which is its largest request.</summary>
    public required int BlockKib { get; init; }

    /// <summary>The gap that FFS leaves after each block.</summary>
    public required double RotationalDelayMs { get; init; }

    /// <summary>The share of the partition that old files take once it is aged.</summary>
    public required double AgedFullness { get; init; }

    /// <summary>The size of the file for the sequential transfers.</summary>
    public required long FileBytes { get; init; }

    public required long PartitionBytes { get; init; }

    public required long CacheBytes { get; init; }

    /// <summary>The host's time for a call to the file system.</summary>
    public required double CallMs { get; init; }

    /// <summary>The rate at which the host copies data.</summary>
    public required double CopyMbPerSecond { get; init; }

    /// <summary>The host's time for a disk request.</summary>
    public required double RequestMs { get; init; }

    public required long Seed { get; init; }
}
