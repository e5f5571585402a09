using StorageLab.Core;

namespace StorageLab.Disks;

/// <summary>Where a block lies.</summary>
/// <param name="Track">Counted over the whole disk.</param>
/// <param name="Angle">Of the block's start, in revolutions from 0 to 1.</param>
/// <param name="SectorAngle">The width of one sector, in revolutions.</param>
/// <param name="Cylinder">Counted over the whole disk.</param>
/// <param name="Before">The blocks that lead up to it on the track without a break.</param>
/// <param name="Run">The blocks from it on, itself included, that follow on the track without a break.</param>
/// <param name="IsMoved">Whether a defect has moved it to a spare.</param>
public readonly record struct Place(
    long Track,
    double Angle,
    double SectorAngle,
    int Cylinder,
    int Before,
    int Run,
    bool IsMoved
);

/// <summary>
/// Maps blocks to the platters. The disk is cut into bands: tracks in a row that all hold the same sectors. A slip, a spare or a defect ends a band,
/// so even a disk of millions of tracks needs few.
/// </summary>
internal sealed class BlockMap
{
    private const int MaxBands = 2_000_000;

    private readonly List<Band> building = [];
    private readonly Band[] bands;
    private readonly int[] bandAtStride;
    private readonly int strideShift;
    private readonly int heads;
    private readonly Sparing sparing;
    private readonly long mostBlocks;
    private long reserved;

    public BlockMap(
        IReadOnlyList<Zone> zones,
        IReadOnlyList<int> firstCylinders,
        int heads,
        Sparing sparing,
        long? capacity
    )
    {
        (this.heads, this.sparing, mostBlocks) = (heads, sparing, capacity ?? long.MaxValue);
        for (var index = 0; index < zones.Count; index++)
        {
            ZoneStarts.Add(Blocks);
            DataTracks.Add(0);
            AddZone(zones[index], firstCylinders[index]);
        }

        ZoneStarts.Add(Blocks);
        bands = [.. building, new Band(Blocks, 0, 0, 1, 0, zones[0])];
        building.Clear();

        // An index with about four strides a band leaves a step or two to search.
        strideShift = Math.Max(0, (int)Math.Log2(Math.Max(1, Blocks / (4.0 * bands.Length))));
        bandAtStride = new int[(Blocks >> strideShift) + 1];
        for (int stride = 0, band = 0; stride < bandAtStride.Length; stride++)
        {
            while (band + 2 < bands.Length && bands[band + 1].FirstBlock <= (long)stride << strideShift)
            {
                band++;
            }

            bandAtStride[stride] = band;
        }
    }

    public long Blocks { get; private set; }

    /// <summary>The first block of each zone, and then the number of blocks.</summary>
    public List<long> ZoneStarts { get; } = [];

    /// <summary>For each zone, its blocks in units of a whole track's.</summary>
    public List<double> DataTracks { get; } = [];

    public Place Locate(long block)
    {
        var index = bandAtStride[block >> strideShift];
        while (bands[index + 1].FirstBlock <= block)
        {
            index++;
        }

        ref readonly var band = ref bands[index];
        var (tracks, before) = Math.DivRem(block - band.FirstBlock, band.Sectors);
        var track = band.FirstTrack + tracks;
        var cylinder = track / heads;
        var zone = band.Zone;

        // Every track is skewed against the one before: by the cylinder skew after a cylinder's last, and by the track skew otherwise.
        var turns =
            (
                zone.Offset
                + ((track - cylinder) * zone.TrackSkew)
                + (cylinder * zone.CylinderSkew)
                + band.FirstSector
                + before
            ) * band.SectorAngle;
        return new Place(
            ((long)band.ZoneCylinder * heads) + track,
            turns - Math.Floor(turns),
            band.SectorAngle,
            band.ZoneCylinder + (int)cylinder,
            (int)before,
            (int)Math.Min(band.Sectors - before, bands[index + 1].FirstBlock - block),
            band.IsMoved
        );
    }

    private void AddZone(Zone zone, int cylinder)
    {
        var width = (long)zone.SectorsPerTrack;
        var size = (long)zone.Cylinders * heads * zone.SectorsPerTrack;
        var unit = sparing.Region == SpareRegion.TracksPerZone ? width : 1;
        var regionSize = sparing.Region switch
        {
            SpareRegion.SectorsPerTrack => width,
            SpareRegion.SectorsPerCylinders => Math.Min(zone.Cylinders, sparing.Cylinders) * width * heads,
            _ => size,
        };
        if (
            zone.Slips.Concat(zone.Defects.SelectMany(defect => new[] { defect.From, defect.To }))
                .Any(place => place < 0 || place >= size / unit)
            || zone.Spares * unit >= regionSize
        )
        {
            throw new InputException(
                $"Zone {ZoneStarts.Count} has a slip or a defect outside it, or more spares than room."
            );
        }

        reserved = zone.ReservedBlocks;
        var faults = new Queue<(long At, long? To)>(
            zone.Slips.Select(slip => (At: slip * unit, To: (long?)null))
                .Concat(zone.Defects.Select(defect => (At: defect.From * unit, To: (long?)(defect.To * unit))))
                .DistinctBy(fault => fault.At)
                .OrderBy(fault => fault.At)
        );
        for (var region = 0L; region < size && Blocks < mostBlocks; region += regionSize)
        {
            var end = Math.Min(size, region + regionSize);
            var at = region + (sparing.AtFront ? zone.Spares * unit : 0);
            var left = end - region - (zone.Spares * unit);
            while (faults.TryPeek(out var fault) && fault.At < end)
            {
                faults.Dequeue();
                var sound = Math.Min(left, fault.At - at);
                if (sound >= 0 && left > sound)
                {
                    Add(zone, cylinder, at, sound);
                    Add(zone, cylinder, fault.To ?? 0, fault.To is null ? 0 : unit, isMoved: true);
                    (at, left) = (
                        fault.At + unit,
                        left - sound - (fault.To is null && !sparing.SlipsMoveOn ? 0 : unit)
                    );
                }
            }

            Add(zone, cylinder, at, Math.Min(left, end - at));
        }

        DataTracks[^1] =
            (double)(Blocks - ZoneStarts[^1])
            / (width - (sparing.Region == SpareRegion.SectorsPerTrack ? zone.Spares : 0));
    }

    // Gives the next blocks to a stretch of the zone's sectors.
    private void Add(Zone zone, int cylinder, long at, long count, bool isMoved = false)
    {
        var skipped = Math.Clamp(count, 0, reserved);
        (at, count, reserved) = (at + skipped, Math.Min(count - skipped, mostBlocks - Blocks), reserved - skipped);
        while (count > 0)
        {
            var (track, sector) = Math.DivRem(at, zone.SectorsPerTrack);
            var sectors = (int)Math.Min(count, zone.SectorsPerTrack - sector);
            var taken = sectors == zone.SectorsPerTrack ? count - (count % sectors) : sectors;
            var band = new Band(Blocks, track, (int)sector, sectors, cylinder, zone, isMoved);
            if (
                building is not [.., var last]
                || last with
                {
                    FirstBlock = Blocks,
                    FirstTrack = last.FirstTrack + ((Blocks - last.FirstBlock) / last.Sectors),
                } != band
            )
            {
                building.Add(
                    building.Count < MaxBands
                        ? band
                        : throw new InputException(
                            "The drive's spares and defects cut it into more than two million pieces."
                        )
                );
            }

            (at, count, Blocks) = (at + taken, count - taken, Blocks + taken);
        }
    }

    // Each of its tracks holds Sectors blocks from FirstSector on. Tracks count from the first of the zone.
    private readonly record struct Band(
        long FirstBlock,
        long FirstTrack,
        int FirstSector,
        int Sectors,
        int ZoneCylinder,
        Zone Zone,
        bool IsMoved = false
    )
    {
        public double SectorAngle { get; } = 1.0 / Zone.SectorsPerTrack;
    }
}
