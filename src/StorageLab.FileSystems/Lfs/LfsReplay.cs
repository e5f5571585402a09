using System.Runtime.InteropServices;

namespace StorageLab.FileSystems.Lfs;

/// <summary>One pass of a trace through the cache and the log. Records come at their own times, however far behind the disk is.</summary>
internal sealed class LfsReplay
{
    private const int Frames = 60;
    private const int MaxCells = 512;

    private readonly FileActivity trace;
    private readonly LfsOptions options;
    private readonly LogDisk disk;
    private readonly LfsStatistics statistics;
    private readonly LruCache cache;
    private readonly LogHead head;
    private readonly Cleaner cleaner;
    private readonly Action<(long, int)> write;
    private readonly List<MapFrame> map = [];
    private (long Address, int Bytes) reading;
    private long newBytesAtPause;
    private double nowMs;

    public LfsReplay(FileActivity trace, LfsOptions options, SegmentTable table, LogDisk disk, LfsStatistics statistics)
    {
        this.trace = trace;
        this.options = options;
        Table = table;
        this.disk = disk;
        this.statistics = statistics;
        (cache, write) = (new LruCache(trace.Items, options.CacheBytes), Write);
        LogHead NewHead(bool innermost) => new(table, trace, options.SegmentBytes, () => table.TakeClean(innermost));
        head = NewHead(innermost: false);
        cleaner = new Cleaner(
            table,
            options.Placement == CleanerPlacement.None
                ? head
                : NewHead(options.Placement == CleanerPlacement.TowardSpindle),
            disk,
            options,
            statistics
        );
    }

    public SegmentTable Table { get; }

    public LfsStatistics Play(Action<double>? progress)
    {
        var steps = CollectionsMarshal.AsSpan(trace.Steps);
        for (var index = 0; index < steps.Length; index++)
        {
            var step = steps[index];
            if (index == 0 || step.AtMs > nowMs)
            {
                PassTo(step.AtMs);
            }

            for (var item = step.First; item < step.First + step.Count; item++)
            {
                Apply(step.Kind, item);
            }

            if (step.EndsRecord)
            {
                IssueRead();
                Write(options.IsSynchronous ? head.Flush() : default);
            }

            if (index % 64 == 0)
            {
                progress?.Invoke((double)index / steps.Length);
            }
        }

        Write(head.Flush());
        disk.CatchUp(double.MaxValue);
        EndDirtyRun();
        (statistics.Map, statistics.Emptied) = ([.. map, Frame()], Table.Emptied);
        return statistics;
    }

    private void PassTo(double atMs)
    {
        while (
            map.Count < Frames
            && trace.SpanMs * map.Count / Frames is var frameMs
            && frameMs <= atMs
            && (map.Count == 0 || frameMs > 0)
        )
        {
            cleaner.InBackground(nowMs, frameMs);
            nowMs = frameMs;
            map.Add(Frame());
        }

        cleaner.InBackground(nowMs, atMs);
        nowMs = atMs;
    }

    private MapFrame Frame()
    {
        var perCell = (Table.Count + MaxCells - 1) / MaxCells;
        return new MapFrame(
            nowMs,
            Table.CleanCount,
            [
                .. Enumerable
                    .Range(0, Table.Count)
                    .Chunk(perCell)
                    .Select(cell =>
                        cell.All(Table.IsClean)
                            ? (int?)null
                            : (int)Math.Round(100 * cell.Average(Table.LiveBytes) / options.SegmentBytes)
                    ),
            ]
        );
    }

    private void Apply(StepKind kind, int item)
    {
        if (kind == StepKind.Read)
        {
            Read(item);
        }
        else if (kind == StepKind.Free)
        {
            cache.Drop(item);
            Table.Free(item);
        }
        else
        {
            cache.Touch(item);
            if (kind == StepKind.Write || !head.Buffers(Table.AddressOf(item)))
            {
                Append(item);
            }
        }
    }

    // Misses that lie one after another in a segment, with no more than a summary between, make one request.
    private void Read(int item)
    {
        var address = Table.AddressOf(item);
        if (address == SegmentTable.Nowhere)
        {
            return;
        }

        statistics.Reads++;
        if (cache.Touch(item) || head.Buffers(address))
        {
            statistics.CacheHits++;
            return;
        }

        if (
            address - reading.Address - reading.Bytes is < 0 or >= FileActivity.BlockBytes
            || address / options.SegmentBytes != reading.Address / options.SegmentBytes
        )
        {
            IssueRead();
        }

        var start = reading.Bytes > 0 ? reading.Address : address;
        reading = (start, (int)(address - start) + trace.Items[item].Bytes);
    }

    private void IssueRead()
    {
        if (reading.Bytes > 0)
        {
            Issue(reading, isWrite: false);
        }

        reading = default;
    }

    // The disk's queue is in order, so the write of this item will wait for the cleaning that made room for it.
    private void Append(int item)
    {
        var entry = trace.EntryOf(item);
        Table.Free(item);
        if (!head.Fits(entry))
        {
            IssueRead();
            Write(head.Close());
            cleaner.OnDemand(head, entry, nowMs);
        }

        head.Append(entry, write);
        statistics.NewBytes += entry.Bytes;
    }

    private void Write((long Address, int Bytes) part)
    {
        if (part.Bytes > 0)
        {
            statistics.WrittenBytes += part.Bytes;
            Issue(part, isWrite: true);
        }
    }

    private void Issue((long Address, int Bytes) part, bool isWrite)
    {
        var gapMs = nowMs - disk.UserEndMs;
        if (gapMs > 0 && statistics.QueueDelaysMs.Count > 0)
        {
            statistics.IdleGapsMs.Add(gapMs);
            statistics.GapsOverThreshold += gapMs > options.IdleThresholdMs ? 1 : 0;
            statistics.GapsOverTwiceThreshold += gapMs > 2 * options.IdleThresholdMs ? 1 : 0;
            cleaner.Learn(gapMs);
        }

        if (gapMs > options.IdleThresholdMs)
        {
            EndDirtyRun();
        }

        disk.ForUser(part.Address, part.Bytes, isWrite, nowMs);
    }

    private void EndDirtyRun()
    {
        if (statistics.NewBytes > newBytesAtPause)
        {
            statistics.DirtyBytes.Add(statistics.NewBytes - newBytesAtPause);
        }

        newBytesAtPause = statistics.NewBytes;
    }
}
