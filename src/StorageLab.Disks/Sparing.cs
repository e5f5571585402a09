namespace StorageLab.Disks;

/// <summary>What a spare is, and which part of the disk has spares of its own.</summary>
public enum SpareRegion
{
    /// <summary>The spares are whole tracks at the end of each zone.</summary>
    TracksPerZone,

    /// <summary>The spares are sectors in each track.</summary>
    SectorsPerTrack,

    /// <summary>The spares are sectors in each group of <see cref="Sparing.Cylinders"/> cylinders.</summary>
    SectorsPerCylinders,

    /// <summary>The spares are sectors in each zone.</summary>
    SectorsPerZone,
}

/// <summary>Where a drive keeps its spares.</summary>
public sealed record Sparing(SpareRegion Region = SpareRegion.TracksPerZone, int Cylinders = 1)
{
    /// <summary>Whether the spares lie at the front of each region, and not at its end.</summary>
    public bool AtFront { get; init; }

    /// <summary>Whether a slip moves all later blocks along. If not, it takes one of its region's spares.</summary>
    public bool SlipsMoveOn { get; init; }

    /// <summary>Returns the length of the zone's tracks, less the spares that every track has.</summary>
    internal int DataSectorsPerTrack(Zone zone) =>
        Region == SpareRegion.SectorsPerTrack ? zone.SectorsPerTrack - zone.Spares : zone.SectorsPerTrack;
}
