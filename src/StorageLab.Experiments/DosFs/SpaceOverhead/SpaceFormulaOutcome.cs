namespace StorageLab.Experiments.DosFs;

/// <summary>The points of the paper's Figures 6-1, 6-2 and 6-3, in that order.</summary>
internal sealed record SpaceFormulaOutcome(
    IReadOnlyList<MetadataRatioCurve> MetadataRatios,
    IReadOnlyList<FileMetadata> MetadataBySize,
    IReadOnlyList<EntryCost> EntryCosts
);

/// <summary>FFS's metadata over DosFs's for files of one size, against the number of files on the disk.</summary>
internal sealed record MetadataRatioCurve(int FileKib, IReadOnlyList<(double Files, double Ratio)> Points);

/// <summary>The metadata that one file of a given size needs on each file system.</summary>
internal sealed record FileMetadata(double FileBytes, double DosFsBytes, double FfsBytes);

/// <summary>Each file's share of a directory that holds a given number of files.</summary>
internal sealed record EntryCost(double Files, double DosFsBytes, double FfsBytes)
{
    public double DifferenceBytes => DosFsBytes - FfsBytes;
}
