using StorageLab.Core;
using StorageLab.FileSystems.Host;
using StorageLab.Traces;

namespace StorageLab.FileSystems.Loads;

/// <summary>
/// Turns a file-level trace, in time order, into calls that run as fast as the file system lets them. A file that the
/// trace uses without creating it is taken to have existed before. It reaches to the farthest byte that the trace reads
/// without having written it.
/// </summary>
public sealed class TraceCalls(IReadOnlyList<string> fileNames)
{
    private const int MaxCalls = 20_000_000;
    private const long SyncEveryNs = 30_000_000_000;

    // The size that is assumed for a read or write with neither an offset nor a size.
    private const int DefaultTransferBytes = 4096;

    private readonly List<FileCall> calls = [];
    private readonly InitialTree initialTree = new();
    private readonly Dictionary<(int Device, int File), string> paths = [];
    private long? syncedAtNs;

    public IReadOnlyList<FileCall> Calls => calls;

    /// <summary>The calls that make the files and directories that existed before the trace.</summary>
    public IEnumerable<FileCall> SetUp => initialTree.SetUp;

    public void Add(in TraceRecord record)
    {
        SyncIfDue(record);
        if (record.File == TraceRecord.None || record.Operation is Operation.Flush or Operation.Trim)
        {
            return;
        }

        var call = ToCall(record);
        initialTree.Observe(call);
        if (calls.Count >= MaxCalls)
        {
            throw new InputException("The trace has more than 20 million calls. Select a window.");
        }

        calls.Add(call);
    }

    // The calls leave out the trace's pauses, so syncs stand in for the write-back that would have happened in them.
    private void SyncIfDue(in TraceRecord record)
    {
        syncedAtNs ??= record.TimeNs;
        if (record.Operation == Operation.Flush || record.TimeNs - syncedAtNs >= SyncEveryNs)
        {
            syncedAtNs = record.TimeNs;
            calls.Add(new FileCall(CallKind.Sync));
        }
    }

    private FileCall ToCall(in TraceRecord record)
    {
        var path = PathOf(record.Device, record.File);
        if (record.Operation == Operation.Rename && record.Target != TraceRecord.None)
        {
            return new FileCall(CallKind.Rename, path) { Target = PathOf(record.Device, record.Target) };
        }

        var offset = Math.Max(0, record.OffsetBytes);
        var bytes = record.OffsetBytes < 0 && record.SizeBytes == 0 ? DefaultTransferBytes : record.SizeBytes;
        var truncatedBytes = record.SizeBytes > 0 ? record.SizeBytes : offset;
        return record.Operation switch
        {
            Operation.Read => new FileCall(CallKind.Read, path, offset, bytes),
            Operation.Write => new FileCall(CallKind.Write, path, offset, bytes),
            Operation.Create => new FileCall(CallKind.Create, path),
            Operation.MakeDirectory => new FileCall(CallKind.MakeDirectory, path),
            Operation.Truncate => new FileCall(CallKind.Truncate, path, 0, truncatedBytes),
            Operation.Remove or Operation.RemoveDirectory => new FileCall(CallKind.Remove, path),
            _ => new FileCall(CallKind.Stat, path),
        };
    }

    // Each device but the first has a directory of its own.
    private string PathOf(int device, int file)
    {
        if (!paths.TryGetValue((device, file), out var path))
        {
            var directory = device == 0 ? "" : $"device {device}/";
            path = directory + fileNames[file].Replace('\\', '/');
            paths[(device, file)] = path;
        }

        return path;
    }
}
