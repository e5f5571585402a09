namespace StorageLab.Disks.Simulation;

/// <summary>The reading that goes on after a request. It is worked out only when the next request comes, up to that moment.</summary>
internal sealed class ReadAhead(Geometry geometry, Cache settings, Arm arm, SegmentCache cache)
{
    private long limit;

    /// <summary>The segment being filled; <see cref="SegmentCache.None"/> while nothing is read ahead.</summary>
    public int Segment { get; private set; } = SegmentCache.None;

    /// <summary>When the heads were free to go for the block after the segment's last.</summary>
    public double FreeAtMs { get; private set; }

    public void Stop() => Segment = SegmentCache.None;

    /// <summary>Reads on from the segment's end, after a request for the blocks from <paramref name="start"/> up to <paramref name="end"/>.</summary>
    public void Start(int segment, long start, long end, double atMs)
    {
        var wanted = Math.Min(
            Math.Min(geometry.CapacitySectors, end + settings.MaxReadAheadSectors),
            (settings.ReadAheadOverRequested ? end : start) + settings.SegmentSectors
        );
        wanted = Math.Min(wanted, Boundary(end - 1, wanted));
        if (segment == SegmentCache.None || segment == Segment)
        {
            limit = Math.Max(limit, wanted);
        }
        else if (wanted > cache.EndOf(segment))
        {
            Segment = segment;
            limit = wanted;
            FreeAtMs = atMs;
        }
    }

    public void AdvanceTo(double nowMs)
    {
        while (Segment != SegmentCache.None && FreeAtMs < nowMs)
        {
            var next = cache.EndOf(Segment);
            var place = geometry.Locate(next);
            var arrival = FreeAtMs + arm.MoveMs(place, isWrite: false);
            var start = arrival + arm.WaitMs(place.Angle, arrival);
            var sectorMs = place.SectorAngle * arm.RevolutionMs;
            var run = Math.Min(place.Run, limit - next);
            var done = (long)Math.Clamp(((nowMs - start) / sectorMs) + 1e-9, 0, run);

            // A move that has begun is taken as made, so that it is not paid for twice.
            arm.MoveTo(place);
            cache.Extend(Segment, next + done);
            FreeAtMs = done > 0 ? start + (done * sectorMs) : arrival;
            Segment = next + done == limit ? SegmentCache.None : Segment;
            if (done < run)
            {
                return;
            }
        }
    }

    // The block after the last that the drive's policy allows; it need not look beyond `most`.
    private long Boundary(long last, long most)
    {
        if (settings.ReadAhead is ReadAheadLimit.None or ReadAheadLimit.SegmentFull)
        {
            return settings.ReadAhead == ReadAheadLimit.None ? 0 : most;
        }

        var from = geometry.Locate(last);
        var end = last + from.Run;
        while (
            end < most
            && geometry.Locate(end) is var place
            && (
                settings.ReadAhead == ReadAheadLimit.CylinderEnd
                    ? place.Cylinder == from.Cylinder
                    : place.Track == from.Track
            )
        )
        {
            end += place.Run;
        }

        return end;
    }
}
