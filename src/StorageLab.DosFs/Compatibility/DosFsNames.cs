namespace StorageLab.DosFs;

public abstract partial class Node
{
    [Obsolete($"Use {nameof(MaxLinkBytes)}.")]
    public const int MostLinkBytes = MaxLinkBytes;

    [Obsolete($"Use {nameof(MaxDepth)}.")]
    public const int MostDepth = MaxDepth;
}
