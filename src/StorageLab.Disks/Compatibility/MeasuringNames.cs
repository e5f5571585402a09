namespace StorageLab.Disks.Measuring;

public sealed partial class RateSweep
{
    [Obsolete($"Use {nameof(MaxSamples)}.")]
    public const int MostSamples = MaxSamples;
}
