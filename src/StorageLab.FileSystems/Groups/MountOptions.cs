namespace StorageLab.FileSystems.Groups;

/// <summary>When, and by whom, a new block of a file is given its address.</summary>
public enum AllocationMode
{
    /// <summary>By its goal, when the program writes it.</summary>
    AtOnce,

    /// <summary>By its goal, when it is written out.</summary>
    Delayed,

    /// <summary>By the drive, with a range write within the mini-group of its goal.</summary>
    ByDrive,
}

/// <summary>How a file system of groups uses its cache and its drive.</summary>
/// <param name="CacheBytes">The buffer cache.</param>
/// <param name="ClusterBytes">The largest request. Blocks of a file that lie in a row go together.</param>
public sealed partial record MountOptions(long CacheBytes, int ClusterBytes)
{
    /// <summary>When this share of the cache is dirty, it is all written out.</summary>
    public double DirtyShare { get; init; } = 0.5;

    /// <summary>It is also written out this often.</summary>
    public double WriteBackEveryMs { get; init; } = 30_000;

    /// <summary>As in FFS: a cluster's write starts as soon as the program has filled it.</summary>
    public bool WritesFullClusters { get; init; }

    /// <summary>As in FFS: creating or removing a name waits for the inode and the directory, in an order that survives a crash.</summary>
    public bool SynchronousNames { get; init; }

    /// <summary>Whether a sequential reader's next cluster is fetched before it is asked for.</summary>
    public bool ReadsAhead { get; init; } = true;

    /// <summary>Whether write-back sorts by address and joins neighbouring requests, as Linux's block layer does.</summary>
    public bool MergesRequests { get; init; }

    public AllocationMode Allocation { get; init; }
}
