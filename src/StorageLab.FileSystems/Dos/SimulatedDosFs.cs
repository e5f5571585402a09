using StorageLab.DosFs;
using StorageLab.DosFs.Fat;
using StorageLab.FileSystems.Host;

namespace StorageLab.FileSystems.Dos;

/// <summary>The real DosFs on a simulated drive, behind the API of the simulated file systems.</summary>
/// <remarks>
/// The FAT code runs unchanged on an image in memory, and each of its requests takes the time that the drive would
/// need. It can thus run the same workloads as the simulated FFS, the comparison that Forin and Malan make in section 7
/// of "An MS-DOS File System for UNIX". Its files hold zeros. It syncs every 30 s, as UNIX does.
/// </remarks>
public sealed class SimulatedDosFs : IFileSystem
{
    private const double SyncEveryMs = 30_000;
    private const int MaxTransferBytes = 64 << 10;

    // The modes are rwxr-xr-x and rw-r--r--.
    private static readonly UnixAttributes NewDirectory = new(NodeKind.Directory, 0b111_101_101);
    private static readonly UnixAttributes NewFile = new(NodeKind.File, 0b110_100_100);

    private readonly SimulatedDevice device;
    private readonly byte[] buffer = new byte[MaxTransferBytes];
    private FatVolume volume;
    private double syncedAtMs;

    public SimulatedDosFs(HostDisk queue, Formatter formatter, FatOptions options)
    {
        Queue = queue;
        Options = options;
        device = new SimulatedDevice(queue, formatter.Bytes);
        formatter.Format(device);
        volume = new FatVolume(device, options);
    }

    public HostDisk Queue { get; }

    /// <summary>The options of the mount. A change takes effect at the next remount.</summary>
    public FatOptions Options { get; set; }

    internal DosFs.Devices.IBlockDevice Device => device;

    public void Perform(in FileCall fileCall)
    {
        Dispatch(fileCall);

        var isSyncDue = Queue.Clock.NowMs - syncedAtMs >= SyncEveryMs;
        if (isSyncDue || fileCall.Kind is CallKind.Sync or CallKind.Remount)
        {
            volume.Sync();
            Queue.Flush();
            syncedAtMs = Queue.Clock.NowMs;
        }
    }

    private static string NameOf(string path) => path[(path.LastIndexOf('/') + 1)..];

    private void Dispatch(in FileCall call)
    {
        switch (call.Kind)
        {
            case CallKind.MakeDirectory:
                volume.CreateDirectories(call.Path, NewDirectory);
                break;
            case CallKind.Create:
                FindOrCreateFile(call.Path);
                break;
            case CallKind.Write:
                Transfer(FindOrCreateFile(call.Path), call);
                break;
            case CallKind.Read:
                Read(call);
                break;
            case CallKind.Stat:
                volume.Root.FindPath(call.Path);
                break;
            case CallKind.Truncate:
                Truncate(call.Path, call.Bytes);
                break;
            case CallKind.Remove:
                Remove(call.Path);
                break;
            case CallKind.Rename:
                Rename(call.Path, call.Target!);
                break;
            case CallKind.Remount:
                Remount();
                break;
            case CallKind.Compute:
                Queue.Clock.NowMs += call.Ms;
                break;
        }
    }

    private Node FindOrCreateFile(string path) =>
        volume.Root.FindPath(path) ?? volume.Create(FindOrCreateParent(path), NameOf(path), NewFile);

    private Node FindOrCreateParent(string path)
    {
        var parentPath = path[..(path.LastIndexOf('/') + 1)];
        return volume.CreateDirectories(parentPath, NewDirectory);
    }

    private void Read(in FileCall call)
    {
        if (volume.Root.FindPath(call.Path) is { Kind: NodeKind.File } file)
        {
            Transfer(file, call);
        }
    }

    private void Transfer(Node file, in FileCall call)
    {
        for (var done = 0L; done < call.Bytes; done += buffer.Length)
        {
            var piece = buffer.AsSpan(0, (int)Math.Min(buffer.Length, call.Bytes - done));
            if (call.Kind == CallKind.Write)
            {
                volume.Write(file, call.Offset + done, piece);
            }
            else
            {
                file.Read(call.Offset + done, piece);
            }
        }
    }

    private void Truncate(string path, long bytes)
    {
        if (volume.Root.FindPath(path) is { Kind: NodeKind.File } file)
        {
            volume.SetLength(file, bytes);
        }
    }

    private void Remove(string path)
    {
        if (volume.Root.FindPath(path) is not { } top)
        {
            return;
        }

        var childrenFirst = top.Walk().Reverse().ToList();
        foreach (var node in childrenFirst)
        {
            volume.Remove(node);
        }
    }

    private void Rename(string path, string target)
    {
        if (volume.Root.FindPath(path) is { } node)
        {
            volume.Rename(node, FindOrCreateParent(target), NameOf(target));
        }
    }

    private void Remount()
    {
        volume.Unmount();
        device.DiscardPrefetches();
        volume = new FatVolume(device, Options);
    }
}
