namespace StorageLab.Workloads.Synthesis;

public sealed partial class SyntheticTrace
{
    [Obsolete($"Use {nameof(MaxRequests)}.")]
    public const long MostRequests = MaxRequests;

    [Obsolete($"Use {nameof(MaxProcesses)}.")]
    public const long MostProcesses = MaxProcesses;
}
