using StorageLab.FileSystems.Host;

namespace StorageLab.FileSystems.Journaling;

/// <summary>Writes to whichever free sectors of a region the drive can reach soonest.</summary>
/// <param name="usedSectors">The sectors that must not be overwritten. The caller keeps it up to date.</param>
/// <param name="skipTable">Bark's model of the drive, or null to let the drive choose by a range write.</param>
internal sealed class RegionWriter(JournalRegion region, Bitmap usedSectors, SkipTable? skipTable)
{
    private const int InitialReachTracks = 8;

    // These tell where and when the latest write ended.
    private int lastEndSector;
    private double lastEndMs;

    /// <summary>Writes the data, and tells at which sector. Returns false if no free run is long enough.</summary>
    public bool TryWrite(ReadOnlySpan<byte> data, out int sector)
    {
        sector = skipTable is null ? WriteByRange(data) : WriteBySkipping(skipTable, data);
        if (sector == Bitmap.None)
        {
            return false;
        }

        lastEndSector = sector + (data.Length / region.SectorBytes);
        lastEndMs = region.Queue.Clock.NowMs;
        return true;
    }

    private int WriteBySkipping(SkipTable table, ReadOnlySpan<byte> data)
    {
        var thinkMs = region.Queue.Clock.NowMs - lastEndMs;
        var leadMs = table.LeadMs(data.Length / Journal.BlockBytes);
        var sector = FindFreeSectors(table.Ranked(thinkMs + leadMs), data.Length / region.SectorBytes);
        if (sector != Bitmap.None)
        {
            region.Write(sector, data);
        }

        return sector;
    }

    /// <summary>
    /// Returns the place after the first of the skips that leads to free sectors. If none does, it returns the next
    /// free run round the region, or <see cref="Bitmap.None"/>.
    /// </summary>
    private int FindFreeSectors(IReadOnlyList<int> skips, int sectors)
    {
        foreach (var skip in skips)
        {
            var sector = lastEndSector + skip;
            if (sector + sectors <= region.Sectors && usedSectors.IsFree(sector, sectors))
            {
                return sector;
            }
        }

        var ahead = usedSectors.FindFreeRun(lastEndSector, region.Sectors, sectors);
        return ahead != Bitmap.None ? ahead : usedSectors.FindFreeRun(0, region.Sectors, sectors);
    }

    // The drive is offered the free runs of the next few tracks. If those have none, the reach doubles until it covers
    // the whole region.
    private int WriteByRange(ReadOnlySpan<byte> data)
    {
        var sectors = data.Length / region.SectorBytes;
        var reach = InitialReachTracks * region.Queue.Geometry.Zones[0].SectorsPerTrack;
        var runs = FindFreeRuns(reach, sectors);
        while (runs.Count == 0 && reach < region.Sectors)
        {
            reach *= 2;
            runs = FindFreeRuns(reach, sectors);
        }

        return runs.Count > 0 ? region.Write(runs, data) : Bitmap.None;
    }

    /// <summary>Returns the free runs within so many sectors after the latest write, wrapping round.</summary>
    private List<(int First, int End)> FindFreeRuns(int reach, int minSectors)
    {
        if (reach >= region.Sectors)
        {
            return [.. usedSectors.FreeRuns(0, region.Sectors, minSectors)];
        }

        var end = lastEndSector + reach;
        var ahead = usedSectors.FreeRuns(lastEndSector, Math.Min(region.Sectors, end), minSectors);
        var wrapped = usedSectors.FreeRuns(0, end - region.Sectors, minSectors);
        return [.. ahead, .. wrapped];
    }
}
