namespace StorageLab.Disks;

/// <summary>The physical position of a block.</summary>
/// <param name="Track">The number of its track, counted over the whole disk.</param>
/// <param name="Angle">The angle at which the block starts, in revolutions from 0 to 1.</param>
/// <param name="SectorAngle">The width of one sector, in revolutions.</param>
/// <param name="Cylinder">The number of its cylinder, counted over the whole disk.</param>
/// <param name="Before">How many blocks lead up to it on the track without a break.</param>
/// <param name="Run">How many blocks lie on the track without a break from it on, itself included.</param>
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
