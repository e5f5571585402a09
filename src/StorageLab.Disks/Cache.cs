namespace StorageLab.Disks;

public enum ReadAheadLimit
{
    None,
    TrackEnd,
    CylinderEnd,
    SegmentFull,
}

public enum WriteBack
{
    Off,

    /// <summary>A write is done once it is cached, unless other data that it does not continue is still dirty.</summary>
    Sequential,

    /// <summary>Every write is done once it is cached; one that does not continue the dirty data waits for that first.</summary>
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

    /// <summary>Whether the sectors that pass while the head waits for a read's first are cached too.</summary>
    public bool ReadsPassingSectors { get; init; }

    public WriteBack WriteBack { get; init; }

    /// <summary>For a drive whose cache is not known: eight segments that read a track ahead, and no write-back.</summary>
    public static Cache Typical(Geometry disk) =>
        new()
        {
            Segments = 8,
            SegmentSectors = 2 * disk.Zones.Max(zone => zone.SectorsPerTrack),
            ReadAhead = ReadAheadLimit.SegmentFull,
            MaxReadAheadSectors = disk.Zones.Max(zone => zone.SectorsPerTrack),
            ReadAheadOverRequested = true,
            ReadAheadOnHit = true,
        };
}
