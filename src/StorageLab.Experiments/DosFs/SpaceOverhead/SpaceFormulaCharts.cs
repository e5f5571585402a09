using StorageLab.Core.Results;

namespace StorageLab.Experiments.DosFs;

/// <summary>The paper's Figures 6-1 to 6-3. They plot its formulas alone, and do not depend on the files.</summary>
internal static class SpaceFormulaCharts
{
    public static void AddTo(ResultBuilder result, SpaceFormulaOutcome outcome)
    {
        result.Chart(MetadataRatio(outcome.MetadataRatios));
        result.Chart(MetadataBySize(outcome.MetadataBySize));
        result.Chart(DirectoryCost(outcome.EntryCosts));
    }

    private static Chart MetadataRatio(IReadOnlyList<MetadataRatioCurve> curves) =>
        new(
            "metadata_ratio",
            "Metadata: FFS over DosFs",
            new("Files on the disk", "count"),
            new("Ratio", "times", AxisScale.Log),
            [.. curves.Select(curve => Line($"Files of {curve.FileKib} KiB", curve.Points))]
        )
        {
            Caption = "The paper's Figure 6-1. More files share FFS's fixed cost.",
        };

    private static Chart MetadataBySize(IReadOnlyList<FileMetadata> sizes)
    {
        var dosFs = sizes.Select(size => (size.FileBytes, size.DosFsBytes));
        var ffs = sizes.Select(size => (size.FileBytes, size.FfsBytes));
        return new Chart(
            "metadata_by_size",
            "Metadata for one file",
            new("File size", "bytes", AxisScale.Log),
            new("Metadata", "bytes", AxisScale.Log),
            [Line("DosFs", dosFs), Line("FFS", ffs)]
        )
        {
            Caption =
                "The paper's Figure 6-2, for 6,000 files. FFS steps up with each indirect block. "
                + "With units of 512 bytes, one FAT grows faster than FFS's pointers to 4 KiB.",
        };
    }

    private static Chart DirectoryCost(IReadOnlyList<EntryCost> costs)
    {
        var dosFs = costs.Select(cost => (cost.Files, cost.DosFsBytes));
        var ffs = costs.Select(cost => (cost.Files, cost.FfsBytes));
        var difference = costs.Select(cost => (cost.Files, cost.DifferenceBytes));
        return new Chart(
            "directory_cost",
            "The cost of a directory entry",
            new("Files in the directory", "count"),
            new("For each file", "bytes"),
            [Line("DosFs", dosFs), Line("FFS", ffs), Line("Difference", difference)]
        )
        {
            Caption = "The paper's Figure 6-3, for names of 12 characters.",
        };
    }

    private static Series Line(string name, IEnumerable<(double X, double Y)> points) =>
        Series.Create(name, SeriesStyle.Line, points);
}
