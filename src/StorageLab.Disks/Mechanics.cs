namespace StorageLab.Disks;

/// <summary>How long a drive takes to position its heads.</summary>
/// <param name="Seek">The seek times of reads.</param>
/// <param name="HeadSwitchMs">The time to switch heads. Positioning takes the longer of this and the seek.</param>
/// <param name="WriteSettleMs">The extra time that a write takes if the heads had to move.</param>
public sealed record Mechanics(SeekCurve Seek, double HeadSwitchMs = 0, double WriteSettleMs = 0)
{
    /// <summary>Whether a read starts with whichever of its sectors comes under the head first.</summary>
    public bool ZeroLatencyReads { get; init; }

    /// <summary>Whether a write starts with whichever of its sectors comes under the head first.</summary>
    public bool ZeroLatencyWrites { get; init; }

    /// <summary>
    /// Estimates the mechanics from an average seek time. A head switch is taken to fit within the track skew, and a
    /// seek of one cylinder, unless it is given, to cost a tenth of the average.
    /// </summary>
    public static Mechanics Estimate(Geometry disk, double averageSeekMs, double? singleCylinderMs = null)
    {
        var seek = SeekCurve.FromDataSheet(disk.Cylinders, singleCylinderMs ?? (averageSeekMs / 10), averageSeekMs);
        var minSkewRevolutions = disk.Zones.Min(zone => zone.TrackSkew / zone.SectorsPerTrack);
        return new Mechanics(seek, HeadSwitchMs: minSkewRevolutions * disk.RevolutionMs);
    }
}
