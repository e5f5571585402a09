namespace StorageLab.Disks;

/// <summary>The three figures of a data sheet from which Van Meter (section 4) estimates the sustained rate.</summary>
public sealed record DataSheet(double CapacityBytes, double MaxInternalMbitPerSecond, double MinInternalMbitPerSecond)
{
    /// <summary>What sector headers, error correction and skews leave of the internal rate, as the paper found on a Seagate ST11200.</summary>
    public const double UserShare = 0.7;

    /// <summary>The estimate in MB/s at a position from 0, the first block, to 1, the end.</summary>
    public double SustainedRate(double position) =>
        UserShare * (MaxInternalMbitPerSecond - ((MaxInternalMbitPerSecond - MinInternalMbitPerSecond) * position)) / 8;

    /// <summary>A drive of even zones with these sustained rates. It has no mechanics yet. Without <paramref name="heads"/> it gets four.</summary>
    public Drive ToDrive(int? heads, double rpm, int sectorBytes)
    {
        const double SwitchRevolutions = 0.1;
        double Sectors(double position) =>
            Math.Max(1, SustainedRate(position) * 1e6 * (1 + SwitchRevolutions) / (sectorBytes * rpm / 60));
        var cylinders = (int)Math.Clamp(CapacityBytes / (sectorBytes * (heads ?? 4) * Sectors(0.5)), 2, int.MaxValue);
        var disk = new Geometry(
            Catalogue.EvenZones.Between(Math.Min(16, cylinders), cylinders, Sectors(0), Sectors(1), SwitchRevolutions),
            heads ?? 4,
            rpm,
            sectorBytes
        );
        return new Drive("data-sheet", "The drive from the data sheet", disk)
        {
            Approximated =
                "Its even zones sustain 70% of the internal rates, a switch takes a tenth of a revolution, its cache reads a track ahead, and commands and the bus cost nothing. All of that is assumed.",
            Cache = Cache.Typical(disk),
        };
    }
}
