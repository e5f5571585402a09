namespace StorageLab.Disks;

/// <summary>
/// Neighbouring cylinders that have the same number of sectors per track. A skew is the number of sectors that pass
/// during a head switch (<paramref name="TrackSkew"/>) or a cylinder switch (<paramref name="CylinderSkew"/>).
/// </summary>
public sealed record Zone(int Cylinders, int SectorsPerTrack, double TrackSkew = 0, double CylinderSkew = 0)
{
    /// <summary>The cylinder at which the zone starts, or null if it follows the previous zone without a gap.</summary>
    public int? FirstCylinder { get; init; }

    /// <summary>The angle of the zone's first sector, in sectors.</summary>
    public double Offset { get; init; }

    /// <summary>The number of blocks at the zone's front that the drive keeps for itself.</summary>
    public long ReservedBlocks { get; init; }

    /// <summary>
    /// The number of spares in each region. <see cref="Sparing"/> says what a region is, and whether a spare is a track
    /// or a sector.
    /// </summary>
    public int Spares { get; init; }

    /// <summary>
    /// Bad places that the numbering of blocks passes over. They count from the zone's start, in the unit of
    /// <see cref="Spares"/>.
    /// </summary>
    public IReadOnlyList<long> Slips { get; init; } = [];

    /// <summary>Bad places whose blocks were moved to spares after the blocks had been numbered.</summary>
    public IReadOnlyList<Defect> Defects { get; init; } = [];
}

/// <summary>A bad place and the spare that replaces it, both counted as <see cref="Zone.Slips"/> are.</summary>
public sealed record Defect(long From, long To);
