namespace StorageLab.Workloads.Profiles;

public sealed partial class DistinctBlocks
{
    [Obsolete($"Use {nameof(MaxRequestBytes)}.")]
    public const long MostRequestBytes = MaxRequestBytes;
}

public sealed partial class BusiestStreams
{
    [Obsolete($"Use {nameof(MaxMissing)}.")]
    public long MostMissing => MaxMissing;
}
