namespace StorageLab.Disks.Simulation;

/// <summary>Which blocks the segments hold. The least recently used one is replaced.</summary>
internal sealed class SegmentCache(Cache settings)
{
    public const int None = -1;

    private readonly Segment[] segments = new Segment[settings.Segments];
    private long uses;

    public long EndOf(int segment) => segments[segment].End;

    /// <summary>The segment that holds the block, or <see cref="None"/>.</summary>
    public int Find(long block)
    {
        for (var index = 0; index < segments.Length; index++)
        {
            if (block >= segments[index].Start && block < segments[index].End)
            {
                return index;
            }
        }

        return None;
    }

    public bool HoldsWrite(int segment) => segments[segment].IsWritten;

    public void Touch(int segment) => segments[segment].LastUse = ++uses;

    /// <summary>Empties a segment to take the blocks from <paramref name="start"/> on. <see cref="None"/> if there is none for reads.</summary>
    public int TakeForRead(long start) =>
        Take(
            settings.SeparateWriteSegment && segments.Length > 1 ? 1 : 0,
            segments.Length,
            start,
            isWritten: false,
            amongWritten: false
        );

    /// <summary>A segment is a ring: new blocks push out the oldest.</summary>
    public void Extend(int segment, long end)
    {
        if (segment != None)
        {
            (segments[segment].Start, segments[segment].End) = (
                Math.Max(segments[segment].Start, end - settings.SegmentSectors),
                end
            );
        }
    }

    /// <summary>Gives up the blocks before this one.</summary>
    public void DropBefore(int segment, long block) => segments[segment].Start = block;

    public void Write(long start, long end)
    {
        var written = 0;
        var continued = None;
        for (var index = 0; index < segments.Length; index++)
        {
            ref var segment = ref segments[index];
            segment = segment.Start < end && start < segment.End ? default : segment;
            written += segment.IsWritten ? 1 : 0;
            continued = segment.IsWritten && segment.End == start ? index : continued;
        }

        if (settings.ReadsHitWrittenData && segments.Length > 0)
        {
            var chosen =
                continued != None
                    ? continued
                    : Take(
                        0,
                        settings.SeparateWriteSegment ? 1 : segments.Length,
                        start,
                        isWritten: true,
                        amongWritten: !settings.SeparateWriteSegment && written >= settings.WriteSegments
                    );
            Touch(chosen);
            Extend(chosen, end);
        }
    }

    private int Take(int from, int to, long start, bool isWritten, bool amongWritten)
    {
        var oldest = None;
        for (var index = from; index < to; index++)
        {
            if (
                (!amongWritten || segments[index].IsWritten)
                && (oldest == None || segments[index].LastUse < segments[oldest].LastUse)
            )
            {
                oldest = index;
            }
        }

        if (oldest != None)
        {
            segments[oldest] = new Segment
            {
                Start = start,
                End = start,
                LastUse = ++uses,
                IsWritten = isWritten,
            };
        }

        return oldest;
    }

    private struct Segment
    {
        public long Start;
        public long End;
        public long LastUse;
        public bool IsWritten;
    }
}
