namespace StorageLab.Experiments.DosFs;

/// <summary>
/// Evaluates the formulas behind Forin and Malan's Figures 6-1 to 6-3, which do not depend on the user's files.
/// </summary>
internal static class SpaceFormulaStudy
{
    private const int MaxFilesOnDisk = 6000;
    private const int MaxFilesInDirectory = 100;

    private static readonly int[] FileKibs = [1, 8, 32, 128];

    public static SpaceFormulaOutcome Run() =>
        new([.. FileKibs.Select(CalculateMetadataRatios)], CalculateMetadataBySize(), CalculateEntryCosts());

    private static MetadataRatioCurve CalculateMetadataRatios(int fileKib)
    {
        const int FilesPerPoint = 100;
        var fileBytes = fileKib << 10;
        var maxFiles = Math.Min(MaxFilesOnDisk, PaperPartition.Bytes / fileBytes);
        var counts = Enumerable.Range(1, maxFiles / FilesPerPoint).Select(point => FilesPerPoint * point);
        var points = counts.Select(files => ((double)files, PaperPartition.FfsOverDosFs(fileBytes, files)));
        return new MetadataRatioCurve(fileKib, [.. points]);
    }

    private static List<FileMetadata> CalculateMetadataBySize()
    {
        // The sizes run from 2^8 to 2^24 bytes, with twelve points to each doubling.
        var exponents = Enumerable.Range(0, (16 * 12) + 1).Select(point => 8 + (point / 12.0));
        var points = new List<FileMetadata>();
        foreach (var exponent in exponents)
        {
            var fileBytes = (int)Math.Round(Math.Pow(2, exponent));
            var dosFsBytes = PaperPartition.DosFsMetadata(fileBytes);
            var ffsBytes = PaperPartition.FfsMetadata(fileBytes, MaxFilesOnDisk);
            points.Add(new FileMetadata(fileBytes, dosFsBytes, ffsBytes));
        }

        return points;
    }

    private static List<EntryCost> CalculateEntryCosts()
    {
        var costs = new List<EntryCost>();
        for (var files = 1; files <= MaxFilesInDirectory; files++)
        {
            costs.Add(new EntryCost(files, PaperPartition.DosFsEntry(files), PaperPartition.FfsEntry(files)));
        }

        return costs;
    }
}
