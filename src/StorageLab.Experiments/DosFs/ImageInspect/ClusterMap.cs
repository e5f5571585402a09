using StorageLab.DosFs;

namespace StorageLab.Experiments.DosFs;

/// <summary>A volume as a row of equal cells, with the percentage of each cell that some of its entries take.</summary>
/// <param name="CellBytes">The size of a cell, which is a whole number of clusters.</param>
/// <param name="Directories">The percentages that directories take.</param>
/// <param name="FragmentedFiles">The percentages that files in several pieces take.</param>
/// <param name="InUse">The percentages that all entries take.</param>
internal sealed record ClusterMap(long CellBytes, double[] Directories, double[] FragmentedFiles, double[] InUse)
{
    private const int MaxCells = 1024;

    public static ClusterMap Create(IVolume volume, IReadOnlyList<ImageEntry> entries)
    {
        var clusters = Math.Max(1, volume.Bytes / volume.UnitBytes);
        var cellBytes = DivideRoundingUp(clusters, MaxCells) * volume.UnitBytes;
        var cells = Math.Max(1, DivideRoundingUp(volume.Bytes, cellBytes));

        var directories = entries.Where(entry => entry.Node.Kind == NodeKind.Directory);
        var fragmentedFiles = entries.Where(entry => entry.IsFragmentedFile);
        return new ClusterMap(
            cellBytes,
            MeasureCells(directories, cells, cellBytes),
            MeasureCells(fragmentedFiles, cells, cellBytes),
            MeasureCells(entries, cells, cellBytes)
        );
    }

    private static double[] MeasureCells(IEnumerable<ImageEntry> entries, long cells, long cellBytes)
    {
        var percents = new double[cells];

        // A piece that several entries share counts once.
        var pieces = entries.SelectMany(entry => entry.Pieces).Distinct();
        foreach (var (offset, bytes) in pieces)
        {
            var end = offset + bytes;
            for (var cell = offset / cellBytes; cell < cells && cell * cellBytes < end; cell++)
            {
                var cellStart = cell * cellBytes;
                var overlapBytes = Math.Min(end, cellStart + cellBytes) - Math.Max(offset, cellStart);
                percents[cell] = Math.Min(100, percents[cell] + (100.0 * overlapBytes / cellBytes));
            }
        }

        return percents;
    }

    private static long DivideRoundingUp(long dividend, long divisor) => (dividend + divisor - 1) / divisor;
}
