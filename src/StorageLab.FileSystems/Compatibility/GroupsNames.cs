namespace StorageLab.FileSystems.Groups;

public sealed partial record GroupLayout
{
    [Obsolete($"Use {nameof(MaxBlocks)}.")]
    public const int MostBlocks = MaxBlocks;
}
