namespace StorageLab.DosFs.Fat;

public sealed partial record FatLayout
{
    [Obsolete($"Use {nameof(MaxFat12Clusters)}.")]
    public const int MostFat12Clusters = MaxFat12Clusters;

    [Obsolete($"Use {nameof(MaxFat16Clusters)}.")]
    public const int MostFat16Clusters = MaxFat16Clusters;

    [Obsolete($"Use {nameof(MaxFat32Clusters)}.")]
    public const int MostFat32Clusters = MaxFat32Clusters;
}

public sealed partial class FatVolume
{
    [Obsolete($"Use {nameof(MaxFileBytes)}.")]
    public const long MostFileBytes = MaxFileBytes;
}

public static partial class LongName
{
    [Obsolete($"Use {nameof(MaxCharacters)}.")]
    public const int MostCharacters = MaxCharacters;
}
