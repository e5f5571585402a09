namespace StorageLab.Disks.Placement;

/// <summary>
/// Moves chosen extents to one end of a drive, by swapping them with what lies there. Chosen extents that are already
/// at that end stay in place, and the others keep their order.
/// </summary>
public sealed class ExtentMap
{
    // This holds the new slot of every extent that moves.
    private readonly Dictionary<long, long> slots = [];
    private readonly List<(long Extent, long Slot)> swaps = [];
    private readonly long extentSectors;

    /// <summary>Plans the swaps. A last extent that is not whole never moves.</summary>
    public ExtentMap(long capacitySectors, long extentSectors, IEnumerable<long> chosen, bool outwards = true)
    {
        this.extentSectors = extentSectors;
        var wholeExtents = capacitySectors / extentSectors;
        var wanted = new SortedSet<long>(chosen.Where(extent => extent < wholeExtents));
        var firstSlot = outwards ? 0 : wholeExtents - wanted.Count;
        var endSlot = firstSlot + wanted.Count;

        var slot = firstSlot;
        foreach (var extent in wanted.Where(extent => extent < firstSlot || extent >= endSlot))
        {
            while (wanted.Contains(slot))
            {
                slot++;
            }

            slots[extent] = slot;
            slots[slot] = extent;
            swaps.Add((extent, slot));
            slot++;
        }
    }

    /// <summary>The first blocks of each pair of extents that change places.</summary>
    public IEnumerable<(long One, long Other)> Swaps =>
        swaps.Select(swap => (swap.Extent * extentSectors, swap.Slot * extentSectors));

    /// <summary>
    /// Returns where a block lies after the swaps, and how many of the <paramref name="sectors"/> from it on are still
    /// consecutive.
    /// </summary>
    public (long Block, long Sectors) Locate(long block, long sectors)
    {
        var (extent, offset) = Math.DivRem(block, extentSectors);
        var slot = SlotOf(extent);
        var run = extentSectors - offset;
        var extentsInRun = 1;
        while (run < sectors && SlotOf(extent + extentsInRun) == slot + extentsInRun)
        {
            run += extentSectors;
            extentsInRun++;
        }

        return ((slot * extentSectors) + offset, Math.Min(run, sectors));
    }

    private long SlotOf(long extent) => slots.GetValueOrDefault(extent, extent);
}
