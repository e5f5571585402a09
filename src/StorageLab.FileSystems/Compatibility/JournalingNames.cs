namespace StorageLab.FileSystems.Journaling;

public sealed partial class Journal
{
    [Obsolete($"Use {nameof(MaxBlocks)}.")]
    public const int MostBlocks = MaxBlocks;
}

public sealed partial class SkipTable
{
    [Obsolete($"Use {nameof(MaxThinkMs)}.")]
    public const double MostThinkMs = MaxThinkMs;
}
