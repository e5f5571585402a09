using StorageLab.Core.Results;

namespace StorageLab.Experiments.DosFs;

/// <summary>The paper's Figures 6-1 to 6-3. They plot its formulas alone, and do not depend on the files.</summary>
internal static class SpaceFormulaCharts
{
    private const int MaxFilesOnDisk = 6000;

    private static readonly int[] FileKibs = [1, 8, 32, 128];

    public static void AddTo(ResultBuilder result)
    {
        result.Chart(MetadataRatio());
        result.Chart(MetadataBySize());
        result.Chart(DirectoryCost());
    }

    private static Chart MetadataRatio() =>
        new(
            "metadata_ratio",
            "Metadata: FFS over DosFs",
            new("Files on the disk", "count"),
            new("Ratio", "times", AxisScale.Log),
            [.. FileKibs.Select(MetadataRatioCurve)]
        )
        {
            Caption = "The paper's Figure 6-1. More files share FFS's fixed cost.",
        };

    private static Series MetadataRatioCurve(int fileKib)
    {
        const int FilesPerPoint = 100;
        var fileBytes = fileKib << 10;
        var maxFiles = Math.Min(MaxFilesOnDisk, PaperPartition.Bytes / fileBytes);
        var counts = Enumerable.Range(1, maxFiles / FilesPerPoint).Select(point => FilesPerPoint * point);
        return Curve($"Files of {fileKib} KiB", counts, files => PaperPartition.FfsOverDosFs(fileBytes, files));
    }

    private static Chart MetadataBySize()
    {
        // The sizes run from 2^8 to 2^24 bytes, with twelve points to each doubling.
        var exponents = Enumerable.Range(0, (16 * 12) + 1).Select(point => 8 + (point / 12.0));
        var sizes = exponents.Select(exponent => (int)Math.Round(Math.Pow(2, exponent))).ToList();
        return new Chart(
            "metadata_by_size",
            "Metadata for one file",
            new("File size", "bytes", AxisScale.Log),
            new("Metadata", "bytes", AxisScale.Log),
            [
                Curve("DosFs", sizes, PaperPartition.DosFsMetadata),
                Curve("FFS", sizes, bytes => PaperPartition.FfsMetadata(bytes, MaxFilesOnDisk)),
            ]
        )
        {
            Caption =
                "The paper's Figure 6-2, for 6,000 files. FFS steps up with each indirect block. "
                + "With units of 512 bytes, one FAT grows faster than FFS's pointers to 4 KiB.",
        };
    }

    private static Chart DirectoryCost()
    {
        var counts = Enumerable.Range(1, 100).ToList();
        return new Chart(
            "directory_cost",
            "The cost of a directory entry",
            new("Files in the directory", "count"),
            new("For each file", "bytes"),
            [
                Curve("DosFs", counts, PaperPartition.DosFsEntry),
                Curve("FFS", counts, PaperPartition.FfsEntry),
                Curve("Difference", counts, files => PaperPartition.DosFsEntry(files) - PaperPartition.FfsEntry(files)),
            ]
        )
        {
            Caption = "The paper's Figure 6-3, for names of 12 characters.",
        };
    }

    private static Series Curve(string name, IEnumerable<int> xs, Func<int, double> formula) =>
        Series.Create(name, SeriesStyle.Line, xs.Select(x => ((double)x, formula(x))));
}
