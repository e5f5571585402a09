using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace StorageLab.Traces.Reading;

/// <summary>A stable merge sort by time. What exceeds one chunk of memory goes to a temporary file, in sorted runs.</summary>
internal sealed class RecordSorter(int chunkRecords = 1 << 20) : IDisposable
{
    private const int ReadRecords = 2048;

    private readonly List<TraceRecord> chunk = [];
    private readonly List<(long Start, long End)> runs = [];
    private (long TimeNs, int Place)[] keys = [];
    private FileStream? file;

    public void Add(in TraceRecord record)
    {
        if (chunk.Count == chunkRecords)
        {
            Spill();
        }

        chunk.Add(record);
    }

    public void Drain(RecordVisitor visit, Action<double> progress)
    {
        if (file is null)
        {
            SortChunk();
        }
        else
        {
            Spill();
        }

        var total = chunk.Count + ((file?.Length ?? 0) / Unsafe.SizeOf<TraceRecord>());
        var done = 0L;
        foreach (var record in file is null ? chunk : Merge())
        {
            if (++done % 65_536 == 0)
            {
                progress((double)done / total);
            }

            visit(record);
        }
    }

    public void Dispose() => file?.Dispose();

    private void SortChunk()
    {
        keys = keys.Length < chunk.Count ? new (long, int)[chunk.Count] : keys;
        for (var place = 0; place < chunk.Count; place++)
        {
            keys[place] = (chunk[place].TimeNs, place);
        }

        keys.AsSpan(0, chunk.Count).Sort(CollectionsMarshal.AsSpan(chunk));
    }

    private void Spill()
    {
        if (file is null)
        {
            var path = Path.GetTempFileName();
            file = new FileStream(
                path,
                FileMode.Open,
                FileAccess.ReadWrite,
                FileShare.Delete,
                0,
                OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None
            );

            // Without a name, the file is gone even if the process is killed.
            if (!OperatingSystem.IsWindows())
            {
                File.Delete(path);
            }
        }

        SortChunk();
        var start = file.Position;
        file.Write(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(chunk)));
        runs.Add((start, file.Position));
        chunk.Clear();
    }

    private IEnumerable<TraceRecord> Merge()
    {
        var heads = new PriorityQueue<IEnumerator<TraceRecord>, (long TimeNs, int Run)>();
        for (var run = 0; run < runs.Count; run++)
        {
            var records = Read(runs[run].Start, runs[run].End).GetEnumerator();
            records.MoveNext();
            heads.Enqueue(records, (records.Current.TimeNs, run));
        }

        while (heads.TryDequeue(out var records, out var key))
        {
            yield return records.Current;
            if (records.MoveNext())
            {
                heads.Enqueue(records, (records.Current.TimeNs, key.Run));
            }
        }
    }

    private IEnumerable<TraceRecord> Read(long start, long end)
    {
        var buffer = new TraceRecord[ReadRecords];
        while (start < end)
        {
            var count = (int)Math.Min(buffer.Length, (end - start) / Unsafe.SizeOf<TraceRecord>());
            file!.Position = start;
            file.ReadExactly(MemoryMarshal.AsBytes(buffer.AsSpan(0, count)));
            start = file.Position;
            for (var index = 0; index < count; index++)
            {
                yield return buffer[index];
            }
        }
    }
}
