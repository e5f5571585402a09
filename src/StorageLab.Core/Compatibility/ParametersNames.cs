namespace StorageLab.Core.Parameters;

public sealed partial record NumberListParameter
{
    [Obsolete($"Use {nameof(MaxValues)}.")]
    public const int MostValues = MaxValues;
}

public sealed partial record TextParameter
{
    [Obsolete($"Use {nameof(MaxCharacters)}.")]
    public const int MostCharacters = MaxCharacters;
}
