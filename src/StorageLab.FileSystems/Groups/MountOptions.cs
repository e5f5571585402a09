namespace StorageLab.FileSystems.Groups;

/// <summary>When, and by whom, a new block of a file is given its address.</summary>
public enum AllocationMode
{
    /// <summary>The file system places the block near its goal when the program writes it.</summary>
    AtOnce,

    /// <summary>The file system places the block near its goal when it is written out.</summary>
    Delayed,

    /// <summary>The drive places the block, by a range write within the mini-group of its goal.</summary>
    ByDrive,
}

/// <summary>How a file system of groups uses its cache and its drive.</summary>
/// <param name="CacheBytes">The size of the buffer cache.</param>
/// <param name="ClusterBytes">The size of the largest request. A file's blocks that lie in a row go together.</param>
public sealed partial record MountOptions(long CacheBytes, int ClusterBytes)
{
    /// <summary>When this share of the cache is dirty, all dirty blocks are written out.</summary>
    public double DirtyShare { get; init; } = 0.5;

    /// <summary>The interval at which dirty blocks are written out, however few they are.</summary>
    public double WriteBackEveryMs { get; init; } = 30_000;

    /// <summary>Whether a cluster's write starts as soon as the program has filled it, as in FFS.</summary>
    public bool WritesFullClusters { get; init; }

    /// <summary>
    /// Whether creating or removing a name waits until the inode and the directory are written, in an order that
    /// survives a crash, as in FFS.
    /// </summary>
    public bool SynchronousNames { get; init; }

    /// <summary>Whether a sequential reader's next cluster is fetched before it is asked for.</summary>
    public bool ReadsAhead { get; init; } = true;

    /// <summary>
    /// Whether write-back sorts requests by address and joins neighbours, as Linux's block layer does.
    /// </summary>
    public bool MergesRequests { get; init; }

    public AllocationMode Allocation { get; init; }

    internal bool DelaysAllocation => Allocation != AllocationMode.AtOnce;
}
