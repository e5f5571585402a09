namespace StorageLab.Disks.Simulation;

/// <summary>
/// The timing of one request. For a cached write, the seek, rotation and transfer are counted although they pass after
/// <see cref="EndMs"/>.
/// </summary>
public record struct Service
{
    public double StartMs { get; init; }

    /// <summary>When the host is told that the request is done.</summary>
    public double EndMs { get; set; }

    /// <summary>The time of the first positioning: a seek or a head switch, with a write's settling.</summary>
    public double SeekMs { get; set; }

    /// <summary>The wait for the first sector.</summary>
    public double RotationMs { get; set; }

    /// <summary>The time from the first sector to the last, with the switches between them.</summary>
    public double TransferMs { get; set; }

    /// <summary>Whether the cache held all of a read.</summary>
    public bool IsHit { get; set; }
}
