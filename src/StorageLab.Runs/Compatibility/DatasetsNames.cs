namespace StorageLab.Runs.Datasets;

public sealed partial class ContentStore
{
    [Obsolete($"Use {nameof(MaxBytes)}.")]
    public const long MostBytes = MaxBytes;
}
