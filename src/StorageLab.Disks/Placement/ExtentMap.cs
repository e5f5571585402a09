namespace StorageLab.Disks.Placement;

/// <summary>Moves chosen extents to one end of a drive, by swapping them with what lies there. Extents that are there already stay, and the rest keep their order.</summary>
public sealed class ExtentMap
{
    private readonly Dictionary<long, long> places = [];
    private readonly List<(long One, long Other)> swaps = [];
    private readonly long extentSectors;

    /// <summary>A last extent that is not whole never moves.</summary>
    public ExtentMap(long capacitySectors, long extentSectors, IEnumerable<long> chosen, bool outwards = true)
    {
        this.extentSectors = extentSectors;
        var extents = capacitySectors / extentSectors;
        var wanted = new SortedSet<long>(chosen.Where(extent => extent < extents));
        var first = outwards ? 0 : extents - wanted.Count;
        var slot = first;
        foreach (var extent in wanted.Where(extent => extent < first || extent >= first + wanted.Count))
        {
            while (wanted.Contains(slot))
            {
                slot++;
            }

            (places[extent], places[slot]) = (slot, extent);
            swaps.Add((extent, slot++));
        }
    }

    /// <summary>The first blocks of the extents that change places.</summary>
    public IEnumerable<(long One, long Other)> Swaps =>
        swaps.Select(swap => (swap.One * extentSectors, swap.Other * extentSectors));

    /// <summary>Where a block now lies, and how many of <paramref name="sectors"/> from it on are still in a row.</summary>
    public (long Block, long Sectors) Locate(long block, long sectors)
    {
        var (extent, within) = Math.DivRem(block, extentSectors);
        var place = places.GetValueOrDefault(extent, extent);
        var run = extentSectors - within;
        for (
            var step = 1;
            run < sectors && places.GetValueOrDefault(extent + step, extent + step) == place + step;
            step++
        )
        {
            run += extentSectors;
        }

        return ((place * extentSectors) + within, Math.Min(run, sectors));
    }
}
