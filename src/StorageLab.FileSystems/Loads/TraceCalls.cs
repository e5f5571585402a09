using StorageLab.Core;
using StorageLab.FileSystems.Host;
using StorageLab.Traces;

namespace StorageLab.FileSystems.Loads;

/// <summary>
/// Turns a file-level trace, in time order, into calls that run as fast as the file system lets them. A file that the trace uses and does not create was there before,
/// as long as the farthest byte that the trace reads without having written it.
/// </summary>
public sealed class TraceCalls(IReadOnlyList<string> fileNames)
{
    private const int MaxCalls = 20_000_000;
    private const long SyncEveryNs = 30_000_000_000;
    private const int UnsizedBytes = 4096;

    private readonly List<FileCall> calls = [];
    private readonly List<Name> earlier = [];
    private readonly Dictionary<(int, int), string> paths = [];
    private readonly Name root = new("");
    private long? syncedAtNs;

    public IReadOnlyList<FileCall> Calls => calls;

    /// <summary>The calls that make what was there before.</summary>
    public IEnumerable<FileCall> SetUp =>
        earlier.Select(name =>
            name.Children is null
                ? new FileCall(CallKind.Write, name.EarlierPath!, 0, name.EarlierBytes)
                : new FileCall(CallKind.MakeDirectory, name.EarlierPath!)
        );

    public void Add(in TraceRecord record)
    {
        // The pauses are gone, but not the write-back that would have happened in them.
        if (record.Operation == Operation.Flush || record.TimeNs - (syncedAtNs ??= record.TimeNs) >= SyncEveryNs)
        {
            syncedAtNs = record.TimeNs;
            calls.Add(new FileCall(CallKind.Sync));
        }

        if (record.File == TraceRecord.None || record.Operation is Operation.Flush or Operation.Trim)
        {
            return;
        }

        var path = PathOf(record.Device, record.File);
        var offset = Math.Max(0, record.OffsetBytes);
        var bytes = record.OffsetBytes < 0 && record.SizeBytes == 0 ? UnsizedBytes : record.SizeBytes;
        var call = record.Operation switch
        {
            Operation.Read => new FileCall(CallKind.Read, path, offset, bytes),
            Operation.Write => new FileCall(CallKind.Write, path, offset, bytes),
            Operation.Create => new FileCall(CallKind.Create, path),
            Operation.MakeDirectory => new FileCall(CallKind.MakeDirectory, path),
            Operation.Truncate => new FileCall(
                CallKind.Truncate,
                path,
                0,
                record.SizeBytes > 0 ? record.SizeBytes : offset
            ),
            Operation.Remove or Operation.RemoveDirectory => new FileCall(CallKind.Remove, path),
            Operation.Rename when record.Target != TraceRecord.None => new FileCall(CallKind.Rename, path)
            {
                Target = PathOf(record.Device, record.Target),
            },
            _ => new FileCall(CallKind.Stat, path),
        };
        Follow(call);
        calls.Add(
            calls.Count < MaxCalls
                ? call
                : throw new InputException("The trace has more than 20 million calls. Select a window.")
        );
    }

    // Each device is a directory of its own, except the first.
    private string PathOf(int device, int file) =>
        paths.TryGetValue((device, file), out var path)
            ? path
            : paths[(device, file)] = (device == 0 ? "" : $"device {device}/") + fileNames[file].Replace('\\', '/');

    private void Follow(in FileCall call)
    {
        var name = Find(call.Path, makes: call.Kind is CallKind.Create or CallKind.MakeDirectory);
        switch (call.Kind)
        {
            case CallKind.Read when call.Offset + call.Bytes > name.KnownBytes:
                name.EarlierBytes = name.KnownBytes = call.Offset + call.Bytes;
                break;
            case CallKind.Write or CallKind.Truncate:
                name.KnownBytes =
                    call.Kind == CallKind.Truncate
                        ? long.MaxValue
                        : Math.Max(name.KnownBytes, call.Offset + call.Bytes);
                break;
            case CallKind.Remove or CallKind.Rename when name != root:
                Replace(call.Path, new Name(null));
                if (call.Target is not null)
                {
                    Replace(call.Target, name);
                }

                break;
        }
    }

    private void Replace(string path, Name name)
    {
        var end = path.TrimEnd('/').LastIndexOf('/');
        (Find(path[..(end + 1)], makes: false).Children ??= [])[path[(end + 1)..].TrimEnd('/')] = name;
    }

    private Name Find(string path, bool makes)
    {
        var parts = path.Split('/', StringSplitOptions.RemoveEmptyEntries);
        var name = root;
        foreach (var (index, part) in parts.Index())
        {
            if (!(name.Children ??= []).TryGetValue(part, out var child))
            {
                child = name.Children[part] = new Name(
                    name.EarlierPath is null || (makes && index == parts.Length - 1)
                        ? null
                        : $"{name.EarlierPath}/{part}"
                );
                earlier.AddRange(child.EarlierPath is null ? [] : [child]);
            }

            name = child;
        }

        return name;
    }

    /// <param name="earlierPath">Its path before the trace; null for what the trace has made.</param>
    private sealed class Name(string? earlierPath)
    {
        public string? EarlierPath => earlierPath;

        public long EarlierBytes { get; set; }

        public long KnownBytes { get; set; }

        public Dictionary<string, Name>? Children { get; set; }
    }
}
