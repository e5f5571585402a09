using StorageLab.Core;

namespace StorageLab.Disks;

/// <summary>A multi-zone disk. Zones run from the outer edge inwards, as blocks are numbered.</summary>
public sealed partial class Geometry
{
    public const int MaxCylinders = 20_000_000;

    private readonly BlockMap map;
    private readonly List<int> firstCylinders = [];

    /// <summary><paramref name="capacitySectors"/> ends the disk early, as makers do to give a round size.</summary>
    /// <exception cref="InputException">The figures describe no disk.</exception>
    public Geometry(
        IReadOnlyList<Zone> zones,
        int heads,
        double rpm,
        int sectorBytes = 512,
        Sparing? sparing = null,
        long? capacitySectors = null
    )
    {
        Sparing = sparing ?? new Sparing();
        if (
            zones.Count == 0
            || heads is < 1 or > 1000
            || rpm is not (>= 1 and <= 1e6)
            || sectorBytes is < 1 or > 1 << 20
            || Sparing.Cylinders < 1
            || capacitySectors < 1
        )
        {
            throw new InputException(
                "A drive needs a zone, 1 to 1,000 heads, 1 to 1,000,000 rpm, sectors of up to 1 MiB, and a capacity and a spare range above zero."
            );
        }

        var next = 0L;
        var bytes = 0.0;
        foreach (var (index, zone) in zones.Index())
        {
            if (
                zone
                    is not {
                        Cylinders: > 0,
                        SectorsPerTrack: > 0 and <= 1_000_000,
                        TrackSkew: >= 0 and <= 1e6,
                        CylinderSkew: >= 0 and <= 1e6,
                        Offset: >= 0 and <= 1e6,
                        Spares: >= 0,
                        ReservedBlocks: >= 0
                    }
                || zone.FirstCylinder < next
            )
            {
                throw new InputException(
                    $"Zone {index + 1} has no cylinders or sectors, has a negative or huge figure, or overlaps the zone before."
                );
            }

            firstCylinders.Add(zone.FirstCylinder ?? (int)next);
            (next, bytes) = (
                (long)firstCylinders[^1] + zone.Cylinders,
                bytes + ((double)zone.Cylinders * heads * zone.SectorsPerTrack * sectorBytes)
            );
            if (next > MaxCylinders || bytes > 1e18)
            {
                throw new InputException("The zones add up to more than 20 million cylinders or an exabyte.");
            }
        }

        map = new BlockMap(zones, firstCylinders, heads, Sparing, capacitySectors);
        var used = map.ZoneStarts.IndexOf(map.Blocks);
        if (used == 0 || map.ZoneStarts.Take(used).Distinct().Count() < used || capacitySectors > map.Blocks)
        {
            throw new InputException(
                capacitySectors > map.Blocks
                    ? $"The zones hold {map.Blocks} blocks, fewer than the capacity of {capacitySectors}."
                    : "A zone has no room for data."
            );
        }

        Zones = [.. zones.Take(used)];
        Heads = heads;
        Rpm = rpm;
        SectorBytes = sectorBytes;
        firstCylinders = [.. firstCylinders.Take(used), firstCylinders[used - 1] + zones[used - 1].Cylinders];
    }

    /// <summary>Those that hold blocks.</summary>
    public IReadOnlyList<Zone> Zones { get; }

    public int Heads { get; }

    public double Rpm { get; }

    public int SectorBytes { get; }

    public Sparing Sparing { get; }

    public long CapacitySectors => map.Blocks;

    public long CapacityBytes => CapacitySectors * SectorBytes;

    public int Cylinders => firstCylinders[^1];

    public double RevolutionMs => 60_000 / Rpm;

    /// <summary>The number of zones as the index gives the capacity.</summary>
    public long FirstBlock(int zone) => map.ZoneStarts[zone];

    /// <summary>The number of zones as the index gives the number of cylinders.</summary>
    public long FirstCylinder(int zone) => firstCylinders[zone];

    public long Sectors(int zone) => FirstBlock(zone + 1) - FirstBlock(zone);

    public double DataTracks(int zone) => map.DataTracks[zone];

    /// <summary>The sectors that one or more bytes from this offset touch.</summary>
    public (long First, long Count) SectorsCovering(long offsetBytes, long sizeBytes) =>
        (offsetBytes / SectorBytes, ((offsetBytes + sizeBytes - 1) / SectorBytes) - (offsetBytes / SectorBytes) + 1);

    /// <summary>The block lies on the disk.</summary>
    public Place Locate(long block) => map.Locate(block);

    /// <summary>The rate within one track, in MB/s.</summary>
    public double RawRate(int zone) => (double)Zones[zone].SectorsPerTrack * SectorBytes * Rpm / 60 / 1e6;

    /// <summary>The rate of a long transfer, in MB/s: a cylinder costs h - 1 head switches and one cylinder switch (Van Meter, section 3).</summary>
    public double SustainedRate(int zone)
    {
        var it = Zones[zone];
        var data = it.SectorsPerTrack - (Sparing.Region == SpareRegion.SectorsPerTrack ? it.Spares : 0);
        return RawRate(zone)
            * ((double)Heads * data)
            / (((double)Heads * it.SectorsPerTrack) + ((Heads - 1) * it.TrackSkew) + it.CylinderSkew);
    }
}
