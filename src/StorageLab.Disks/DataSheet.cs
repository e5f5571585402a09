using StorageLab.Disks.Catalogue;

namespace StorageLab.Disks;

/// <summary>The three figures of a data sheet from which Van Meter (section 4) estimates the sustained rate.</summary>
public sealed record DataSheet(double CapacityBytes, double MaxInternalMbitPerSecond, double MinInternalMbitPerSecond)
{
    /// <summary>
    /// The share of the internal rate that is left after sector headers, error correction and skews, as the paper found
    /// on a Seagate ST11200.
    /// </summary>
    public const double UserShare = 0.7;

    private const int DefaultHeads = 4;
    private const int MaxZones = 16;
    private const double SwitchRevolutions = 0.1;

    /// <summary>Estimates the rate, in MB/s, at a position from 0 (the first block) to 1 (the end).</summary>
    public double SustainedRate(double position)
    {
        var fallMbitPerSecond = (MaxInternalMbitPerSecond - MinInternalMbitPerSecond) * position;
        return UserShare * (MaxInternalMbitPerSecond - fallMbitPerSecond) / 8;
    }

    /// <summary>
    /// Builds a drive of even zones that sustain the estimated rates. It has no mechanics, and it has four heads unless
    /// <paramref name="heads"/> is given.
    /// </summary>
    public Drive ToDrive(int? heads, double rpm, int sectorBytes)
    {
        var headCount = heads ?? DefaultHeads;
        var outerSectors = SectorsPerTrack(0, rpm, sectorBytes);
        var middleSectors = SectorsPerTrack(0.5, rpm, sectorBytes);
        var innerSectors = SectorsPerTrack(1, rpm, sectorBytes);
        var meanCylinderBytes = sectorBytes * headCount * middleSectors;
        var cylinders = (int)Math.Clamp(CapacityBytes / meanCylinderBytes, 2, int.MaxValue);

        var zoneCount = Math.Min(MaxZones, cylinders);
        var zones = EvenZones.Create(zoneCount, cylinders, outerSectors, innerSectors, SwitchRevolutions);
        var geometry = new Geometry(zones, headCount, rpm, sectorBytes);
        return new Drive("data-sheet", "The drive from the data sheet", geometry)
        {
            Approximated =
                "Its even zones sustain 70% of the internal rates, a switch takes a tenth of a revolution, "
                + "its cache reads a track ahead, and commands and the bus cost nothing. All of that is assumed.",
            Cache = Cache.Typical(geometry),
        };
    }

    /// <summary>Returns the track length that sustains the estimated rate, with one switch after each track.</summary>
    private double SectorsPerTrack(double position, double rpm, int sectorBytes)
    {
        var rawBytesPerSecond = SustainedRate(position) * 1e6 * (1 + SwitchRevolutions);
        return Math.Max(1, rawBytesPerSecond / (sectorBytes * rpm / 60));
    }
}
