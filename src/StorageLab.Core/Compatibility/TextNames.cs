namespace StorageLab.Core.Text;

public sealed partial class LineReader
{
    [Obsolete($"Use {nameof(MaxLineBytes)}.")]
    public const int MostLineBytes = MaxLineBytes;
}

public sealed partial record NumberColumns
{
    [Obsolete($"Use {nameof(MaxRows)}.")]
    public const int MostRows = MaxRows;

    [Obsolete($"Use {nameof(MaxFields)}.")]
    public int MostFields
    {
        get => MaxFields;
        init => MaxFields = value;
    }
}
