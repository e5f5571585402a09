namespace StorageLab.Core.Sweeps;

public sealed partial record SweepPlan
{
    [Obsolete($"Use {nameof(MaxRuns)}.")]
    public const int MostRuns = MaxRuns;
}
