namespace StorageLab.FileSystems.Lfs;

/// <summary>A picture of the volume at one time, in cells of neighbouring segments.</summary>
/// <param name="AtMs">The time since the start of the trace.</param>
/// <param name="CleanSegments">The number of clean segments in the whole volume.</param>
/// <param name="LivePercent">The live share of each cell, or null for a cell whose segments are all clean.</param>
public sealed record MapFrame(double AtMs, int CleanSegments, IReadOnlyList<int?> LivePercent)
{
    private const int MaxCells = 512;

    internal static MapFrame Capture(SegmentTable table, int segmentBytes, double atMs)
    {
        var segmentsPerCell = (table.Count + MaxCells - 1) / MaxCells;
        var cells = Enumerable.Range(0, table.Count).Chunk(segmentsPerCell);
        return new MapFrame(atMs, table.CleanCount, [.. cells.Select(LivePercentOf)]);

        int? LivePercentOf(int[] cell)
        {
            if (cell.All(table.IsClean))
            {
                return null;
            }

            return (int)Math.Round(100 * cell.Average(table.LiveBytes) / segmentBytes);
        }
    }
}
