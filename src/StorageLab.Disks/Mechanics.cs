namespace StorageLab.Disks;

/// <param name="Seek">For reads.</param>
/// <param name="HeadSwitchMs">Positioning takes the longer of this and the seek.</param>
/// <param name="WriteSettleMs">Added for a write that had to move.</param>
public sealed record Mechanics(SeekCurve Seek, double HeadSwitchMs = 0, double WriteSettleMs = 0)
{
    /// <summary>Whether a transfer starts with whichever of its sectors comes under the head first.</summary>
    public bool ZeroLatencyReads { get; init; }

    public bool ZeroLatencyWrites { get; init; }

    /// <summary>Mechanics from an average seek time. A head switch is taken to fit the track skew, and one cylinder to cost a tenth of the average.</summary>
    public static Mechanics Estimate(Geometry disk, double averageSeekMs, double? singleCylinderMs = null) =>
        new(
            SeekCurve.FromDataSheet(disk.Cylinders, singleCylinderMs ?? averageSeekMs / 10, averageSeekMs),
            disk.Zones.Min(zone => zone.TrackSkew / zone.SectorsPerTrack) * disk.RevolutionMs
        );
}
