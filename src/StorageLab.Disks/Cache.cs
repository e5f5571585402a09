namespace StorageLab.Disks;

/// <summary>How far a drive reads on after the end of a request.</summary>
public enum ReadAheadLimit
{
    None,
    TrackEnd,
    CylinderEnd,
    SegmentFull,
}

/// <summary>When a drive reports a write as done.</summary>
public enum WriteBack
{
    /// <summary>A write is done once it is on the platters.</summary>
    Off,

    /// <summary>
    /// A write is done once it is cached, unless the cache still holds dirty data that the write does not continue.
    /// </summary>
    Sequential,

    /// <summary>
    /// Every write is done once it is cached. One that does not continue the dirty data first waits until that data is
    /// on the platters.
    /// </summary>
    Always,
}

/// <summary>A cache of equal segments, each holding one run of blocks. The default is no cache.</summary>
public sealed record Cache
{
    public int Segments { get; init; }

    public int SegmentSectors { get; init; }

    /// <summary>How many segments may hold written data.</summary>
    public int WriteSegments { get; init; } = 1;

    /// <summary>Whether one segment is kept for writes, and never used for reads.</summary>
    public bool SeparateWriteSegment { get; init; }

    public bool ReadsHitWrittenData { get; init; } = true;

    public ReadAheadLimit ReadAhead { get; init; }

    public int MaxReadAheadSectors { get; init; }

    /// <summary>Whether read-ahead may push the data just requested out of its segment.</summary>
    public bool ReadAheadOverRequested { get; init; }

    /// <summary>Whether a read that is wholly cached starts more read-ahead.</summary>
    public bool ReadAheadOnHit { get; init; }

    /// <summary>Whether the sectors that pass while the head waits for a read's first sector are cached too.</summary>
    public bool ReadsPassingSectors { get; init; }

    public WriteBack WriteBack { get; init; }

    /// <summary>
    /// Returns the cache to assume for a drive whose own is not known: eight segments that read a track ahead, and no
    /// write-back.
    /// </summary>
    public static Cache Typical(Geometry disk)
    {
        var maxTrackSectors = disk.Zones.Max(zone => zone.SectorsPerTrack);
        return new Cache
        {
            Segments = 8,
            SegmentSectors = 2 * maxTrackSectors,
            ReadAhead = ReadAheadLimit.SegmentFull,
            MaxReadAheadSectors = maxTrackSectors,
            ReadAheadOverRequested = true,
            ReadAheadOnHit = true,
        };
    }
}
