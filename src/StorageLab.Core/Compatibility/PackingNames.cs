namespace StorageLab.Core.Packing;

public sealed partial class ContentStream
{
    [Obsolete($"Use {nameof(MaxLayers)}.")]
    public const int MostLayers = MaxLayers;

    [Obsolete($"Use {nameof(MaxExpansion)}.")]
    public const int MostExpansion = MaxExpansion;

    [Obsolete($"Use {nameof(MaxBytes)}.")]
    public const long MostBytes = MaxBytes;
}
