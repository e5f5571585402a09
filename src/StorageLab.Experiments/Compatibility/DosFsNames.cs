namespace StorageLab.Experiments.DosFs;

public sealed partial class FileSet
{
    [Obsolete($"Use {nameof(MaxFiles)}.")]
    public const int MostFiles = MaxFiles;
}
