namespace StorageLab.Experiments.DosFs;

/// <summary>The bytes of metadata for one file, on the partition that the paper's Figures 6-1 to 6-3 assume.</summary>
internal static class PaperPartition
{
    public const int Bytes = 60 << 20;

    private const int NameBytes = 12;
    private const int FilesPerDirectory = 20;
    private const double FatEntryBytes = 2;

    private static readonly SpaceFormulas Formulas = new(Unit: 512);

    public static double DosFsMetadata(int fileBytes) =>
        Formulas.DosFsMetadata(fileBytes, FilesPerDirectory, FatEntryBytes);

    public static double FfsMetadata(int fileBytes, int filesOnDisk)
    {
        var fixedPerFile = SpaceFormulas.FfsFixed(Bytes) / filesOnDisk;
        return Formulas.FfsMetadata(fileBytes, FilesPerDirectory, NameBytes, fixedPerFile);
    }

    public static double FfsOverDosFs(int fileBytes, int filesOnDisk) =>
        FfsMetadata(fileBytes, filesOnDisk) / DosFsMetadata(fileBytes);

    public static double DosFsEntry(int filesInDirectory) => Formulas.DosFsEntry(filesInDirectory);

    public static double FfsEntry(int filesInDirectory) => Formulas.FfsEntry(filesInDirectory, NameBytes);
}
