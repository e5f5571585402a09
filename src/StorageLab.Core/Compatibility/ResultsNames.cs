namespace StorageLab.Core.Results;

public static partial class Thinning
{
    [Obsolete($"Use {nameof(MaxPoints)}.")]
    public const int MostPoints = MaxPoints;
}
