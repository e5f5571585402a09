using System.Runtime.CompilerServices;

namespace StorageLab.FileSystems.Lfs;

/// <summary>The open segment at one end of the log. What has been appended since the last flush is one partial segment, and is still in memory.</summary>
internal sealed class LogHead(SegmentTable table, FileActivity trace, int segmentBytes, Func<int> takeSegment)
{
    public const int SummaryBytes = 512;
    public const int BytesPerFile = 16;

    private const int Closed = -1;

    // For the filler, and then for each file, the latest partial segment whose summary names it.
    private readonly long[] namedIn = new long[trace.Files + 1];
    private long partial = 1;
    private int segment = Closed;
    private int flushed;
    private int used;

    private long Start => (long)segment * segmentBytes;

    public bool Buffers(long address) => segment != Closed && address >= Start + flushed && address < Start + used;

    /// <summary>Whether the open segment has room for this item, or for one block of filler.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Fits(in Entry entry) =>
        segment != Closed
        && used + Overhead(entry.File) + Math.Min(entry.Bytes, FileActivity.BlockBytes) <= segmentBytes;

    /// <summary>Each segment that fills up on the way is closed, and handed to <paramref name="write"/>. Filler is cut into whole blocks to fit.</summary>
    public void Append(Entry entry, Action<(long Address, int Bytes)>? write)
    {
        while (entry.Bytes > 0)
        {
            if (!Fits(entry))
            {
                var rest = Close();
                write?.Invoke(rest);
                segment = takeSegment();
            }

            used += Overhead(entry.File);
            namedIn[entry.File + 1] = partial;
            var bytes =
                entry.Bytes <= segmentBytes - used
                    ? entry.Bytes
                    : (segmentBytes - used) / FileActivity.BlockBytes * FileActivity.BlockBytes;
            table.Put(segment, entry with { Bytes = bytes, Offset = used });
            (used, entry) = (used + bytes, entry with { Bytes = entry.Bytes - bytes });
        }
    }

    /// <summary>Ends the partial segment, at a whole number of summaries' sizes, and returns what must be written; no bytes if there is nothing.</summary>
    public (long Address, int Bytes) Flush()
    {
        used = (used + SummaryBytes - 1) / SummaryBytes * SummaryBytes;
        var written = (Start + flushed, used - flushed);
        flushed = used;
        partial = partial + 1;
        return written;
    }

    public (long Address, int Bytes) Close()
    {
        var written = Flush();
        if (segment != Closed)
        {
            table.Seal(segment);
        }

        segment = Closed;
        flushed = 0;
        used = 0;
        return written;
    }

    private int Overhead(int file) =>
        (used == flushed ? SummaryBytes : 0)
        + (Unsafe.BitCast<bool, byte>(namedIn[file + 1] != partial) * BytesPerFile);
}
