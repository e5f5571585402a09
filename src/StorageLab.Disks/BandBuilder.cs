using StorageLab.Core;

namespace StorageLab.Disks;

/// <summary>
/// Numbers a disk's blocks a zone at a time, passing over spares, slips and reserved blocks, and collects the bands
/// that result. A position is a number of physical sectors from the start of the zone.
/// </summary>
internal sealed class BandBuilder(int heads, Sparing sparing, long maxBlocks)
{
    private const int MaxBands = 2_000_000;

    private readonly List<Band> bands = [];
    private int zonesAdded;
    private long reservedBlocksLeft;

    public IReadOnlyList<Band> Bands => bands;

    /// <summary>The number of blocks so far, which is also the number of the next block.</summary>
    public long Blocks { get; private set; }

    /// <exception cref="InputException">The zone's spares, slips or defects do not fit it.</exception>
    public void AddZone(Zone zone, int firstCylinder)
    {
        zonesAdded++;
        var layout = DescribeLayout(zone, firstCylinder);
        CheckFits(layout);

        reservedBlocksLeft = zone.ReservedBlocks;
        var faults = new Queue<Fault>(ListFaults(layout));
        for (var start = 0L; start < layout.Sectors && Blocks < maxBlocks; start += layout.RegionSectors)
        {
            var end = Math.Min(layout.Sectors, start + layout.RegionSectors);
            AddRegion(layout, start, end, faults);
        }
    }

    private static IEnumerable<Fault> ListFaults(ZoneLayout layout)
    {
        var unit = layout.UnitSectors;
        var slips = layout.Zone.Slips.Select(slip => new Fault(slip * unit, MovedTo: null));
        var defects = layout.Zone.Defects.Select(defect => new Fault(defect.From * unit, defect.To * unit));
        return slips.Concat(defects).DistinctBy(fault => fault.Position).OrderBy(fault => fault.Position);
    }

    private ZoneLayout DescribeLayout(Zone zone, int firstCylinder)
    {
        var trackSectors = (long)zone.SectorsPerTrack;
        var zoneSectors = (long)zone.Cylinders * heads * trackSectors;
        var unitSectors = sparing.Region == SpareRegion.TracksPerZone ? trackSectors : 1;
        var regionSectors = sparing.Region switch
        {
            SpareRegion.SectorsPerTrack => trackSectors,
            SpareRegion.SectorsPerCylinders => Math.Min(zone.Cylinders, sparing.Cylinders) * trackSectors * heads,
            _ => zoneSectors,
        };
        return new ZoneLayout(zone, firstCylinder, zoneSectors, regionSectors, unitSectors);
    }

    private void CheckFits(ZoneLayout layout)
    {
        var units = layout.Sectors / layout.UnitSectors;
        var defectPlaces = layout.Zone.Defects.SelectMany(defect => new[] { defect.From, defect.To });
        var hasFaultOutside = layout.Zone.Slips.Concat(defectPlaces).Any(place => place < 0 || place >= units);
        if (hasFaultOutside || layout.SpareSectors >= layout.RegionSectors)
        {
            throw new InputException($"Zone {zonesAdded} has a slip or a defect outside it, or more spares than room.");
        }
    }

    /// <summary>Adds the blocks of one region that has its own spares, and takes its faults from the queue.</summary>
    private void AddRegion(ZoneLayout layout, long start, long end, Queue<Fault> faults)
    {
        var position = sparing.AtFront ? start + layout.SpareSectors : start;
        var blocksLeft = end - start - layout.SpareSectors;
        while (faults.TryPeek(out var fault) && fault.Position < end)
        {
            faults.Dequeue();
            var soundSectors = fault.Position - position;
            var liesAmongBlocks = soundSectors >= 0 && soundSectors < blocksLeft;
            if (!liesAmongBlocks)
            {
                continue;
            }

            AddSectors(layout, position, soundSectors);
            blocksLeft -= soundSectors;
            position = fault.Position + layout.UnitSectors;
            if (fault.MovedTo is { } spare)
            {
                AddSectors(layout, spare, layout.UnitSectors, isMoved: true);
                blocksLeft -= layout.UnitSectors;
            }
            else if (sparing.SlipsMoveOn)
            {
                // The slip takes no spare, so the region holds that much less.
                blocksLeft -= layout.UnitSectors;
            }
        }

        AddSectors(layout, position, Math.Min(blocksLeft, end - position));
    }

    /// <summary>Gives the next block numbers to consecutive sectors of the zone.</summary>
    private void AddSectors(ZoneLayout layout, long position, long count, bool isMoved = false)
    {
        var reserved = Math.Clamp(count, 0, reservedBlocksLeft);
        reservedBlocksLeft -= reserved;
        position += reserved;

        var sectorsPerTrack = layout.Zone.SectorsPerTrack;
        var sectorsLeft = Math.Min(count - reserved, maxBlocks - Blocks);
        while (sectorsLeft > 0)
        {
            var (track, sector) = Math.DivRem(position, sectorsPerTrack);
            var sectorsOnTrack = (int)Math.Min(sectorsLeft, sectorsPerTrack - sector);
            AddBand(new Band(Blocks, track, (int)sector, sectorsOnTrack, layout.FirstCylinder, layout.Zone, isMoved));

            // A band that starts with a whole track takes all the whole tracks that follow.
            var isWholeTrack = sectorsOnTrack == sectorsPerTrack;
            var taken = isWholeTrack ? sectorsLeft - (sectorsLeft % sectorsPerTrack) : sectorsOnTrack;
            position += taken;
            sectorsLeft -= taken;
            Blocks += taken;
        }
    }

    private void AddBand(Band band)
    {
        if (ContinuesLastBand(band))
        {
            return;
        }

        if (bands.Count >= MaxBands)
        {
            throw new InputException("The drive's spares and defects cut it into more than two million pieces.");
        }

        bands.Add(band);
    }

    private bool ContinuesLastBand(Band band)
    {
        if (bands.Count == 0)
        {
            return false;
        }

        var last = bands[^1];
        var tracksInLast = (band.FirstBlock - last.FirstBlock) / last.Sectors;
        var continuation = last with { FirstBlock = band.FirstBlock, FirstTrack = last.FirstTrack + tracksInLast };
        return band == continuation;
    }

    /// <summary>A slip, for which <paramref name="MovedTo"/> is null, or a defect.</summary>
    private readonly record struct Fault(long Position, long? MovedTo);

    /// <param name="Zone">The zone that is being added.</param>
    /// <param name="FirstCylinder">The cylinder at which it starts.</param>
    /// <param name="Sectors">Its physical size.</param>
    /// <param name="RegionSectors">The size of each region that has spares of its own.</param>
    /// <param name="UnitSectors">The size of a spare, a slip or a defect: one track or one sector.</param>
    private sealed record ZoneLayout(Zone Zone, int FirstCylinder, long Sectors, long RegionSectors, long UnitSectors)
    {
        /// <summary>The spare sectors of each region.</summary>
        public long SpareSectors => Zone.Spares * UnitSectors;
    }
}
