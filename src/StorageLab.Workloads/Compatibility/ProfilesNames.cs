namespace StorageLab.Workloads.Profiles;

public sealed partial class DistinctBlocks
{
    [Obsolete($"Use {nameof(MaxRequestBytes)}.")]
    public const long MostRequestBytes = MaxRequestBytes;
}
