namespace StorageLab.Disks.Simulation;

/// <summary>
/// The reading that goes on after a request. It is worked out only when the next request comes, and only up to that
/// moment.
/// </summary>
internal sealed class ReadAhead(Geometry geometry, Cache settings, Arm arm, SegmentCache cache)
{
    private const double ToleranceSectors = 1e-9;

    // While nothing is read ahead, no segment is being filled and this holds SegmentCache.None.
    private int activeSegment = SegmentCache.None;
    private long endBlock;

    /// <summary>When the heads were free to go for the block after the last one read ahead.</summary>
    public double FreeAtMs { get; private set; }

    /// <summary>
    /// Returns whether read-ahead is on its way to the uncached blocks of a read from <paramref name="block"/>.
    /// <paramref name="segment"/> is the one that holds that block, or <see cref="SegmentCache.None"/>.
    /// </summary>
    public bool IsHeadingFor(long block, int segment)
    {
        if (segment != SegmentCache.None)
        {
            return segment == activeSegment;
        }

        // Read-ahead may not have reached the first block yet, as during a head switch.
        return activeSegment != SegmentCache.None && cache.EndOf(activeSegment) == block;
    }

    public void Stop() => activeSegment = SegmentCache.None;

    /// <summary>
    /// Reads on from the segment's end, after a request for the blocks from <paramref name="start"/> up to
    /// <paramref name="end"/>.
    /// </summary>
    public void Start(int segment, long start, long end, double atMs)
    {
        var firstKept = settings.ReadAheadOverRequested ? end : start;
        var endBySegment = firstKept + settings.SegmentSectors;
        var endByLength = Math.Min(geometry.CapacitySectors, end + settings.MaxReadAheadSectors);
        var wantedEnd = ApplyPolicy(end - 1, Math.Min(endByLength, endBySegment));
        if (segment == SegmentCache.None || segment == activeSegment)
        {
            endBlock = Math.Max(endBlock, wantedEnd);
        }
        else if (wantedEnd > cache.EndOf(segment))
        {
            activeSegment = segment;
            endBlock = wantedEnd;
            FreeAtMs = atMs;
        }
    }

    public void AdvanceTo(double nowMs)
    {
        while (activeSegment != SegmentCache.None && FreeAtMs < nowMs)
        {
            var block = cache.EndOf(activeSegment);
            var place = geometry.Locate(block);
            var onTrackAtMs = FreeAtMs + arm.MoveMs(place, isWrite: false);
            var runStartMs = onTrackAtMs + arm.WaitMs(place.Angle, onTrackAtMs);
            var sectorMs = place.SectorAngle * arm.RevolutionMs;
            var run = Math.Min(place.Run, endBlock - block);
            var elapsedSectors = (nowMs - runStartMs) / sectorMs;
            var sectorsRead = (long)Math.Clamp(elapsedSectors + ToleranceSectors, 0, run);

            // A move that has begun is taken as made, so that it is not paid for twice.
            arm.MoveTo(place);
            cache.Extend(activeSegment, block + sectorsRead);
            FreeAtMs = sectorsRead > 0 ? runStartMs + (sectorsRead * sectorMs) : onTrackAtMs;
            if (block + sectorsRead == endBlock)
            {
                Stop();
            }

            if (sectorsRead < run)
            {
                return;
            }
        }
    }

    /// <summary>
    /// Returns the block at which the drive's policy ends read-ahead, or <paramref name="maxEnd"/> if that comes first.
    /// </summary>
    private long ApplyPolicy(long lastRequested, long maxEnd) =>
        settings.ReadAhead switch
        {
            ReadAheadLimit.None => 0,
            ReadAheadLimit.SegmentFull => maxEnd,
            _ => FindEndOfTrackOrCylinder(lastRequested, maxEnd),
        };

    private long FindEndOfTrackOrCylinder(long lastRequested, long maxEnd)
    {
        var wholeCylinder = settings.ReadAhead == ReadAheadLimit.CylinderEnd;
        var origin = geometry.Locate(lastRequested);
        var end = lastRequested + origin.Run;
        while (end < maxEnd)
        {
            var place = geometry.Locate(end);
            var isWithinLimit = wholeCylinder ? place.Cylinder == origin.Cylinder : place.Track == origin.Track;
            if (!isWithinLimit)
            {
                return end;
            }

            end += place.Run;
        }

        return maxEnd;
    }
}
