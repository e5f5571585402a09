namespace StorageLab.Disks;

/// <summary>Consecutive tracks of one zone that all hold blocks in the same sectors.</summary>
/// <param name="FirstBlock">The band's first block. The band ends at the first block of the next.</param>
/// <param name="FirstTrack">The band's first track, counted from the first track of the zone.</param>
/// <param name="FirstSector">The first sector of each track that belongs to the band.</param>
/// <param name="Sectors">How many sectors of each track belong to the band.</param>
/// <param name="ZoneCylinder">The first cylinder of the zone.</param>
/// <param name="Zone">The zone in which the band lies.</param>
/// <param name="IsMoved">Whether a defect has moved these blocks to spares.</param>
internal readonly record struct Band(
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
