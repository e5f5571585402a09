using StorageLab.DosFs;
using StorageLab.DosFs.Fat;
using StorageLab.FileSystems.Host;

namespace StorageLab.FileSystems.Dos;

/// <summary>The real DosFs on a simulated drive, behind the API of the simulated file systems. Its files hold zeros. It syncs every 30 s, as UNIX does.</summary>
public sealed class SimulatedDosFs : IFileSystem
{
    private const double SyncEveryMs = 30_000;

    private static readonly UnixAttributes Folder = new(NodeKind.Directory, 0b111_101_101);

    private readonly SimulatedDevice device;
    private readonly byte[] buffer = new byte[1 << 16];
    private FatVolume volume;
    private double syncedAtMs;

    public SimulatedDosFs(HostDisk queue, Formatter formatter, FatOptions options)
    {
        (Queue, Options, device) = (queue, options, new SimulatedDevice(queue, formatter.Bytes));
        formatter.Format(device);
        volume = new FatVolume(device, options);
    }

    public HostDisk Queue { get; }

    /// <summary>For the next remount.</summary>
    public FatOptions Options { get; set; }

    internal DosFs.Devices.IBlockDevice Device => device;

    public void Perform(in FileCall fileCall)
    {
        switch (fileCall.Kind)
        {
            case CallKind.MakeDirectory:
                volume.CreateDirectories(fileCall.Path, Folder);
                break;
            case CallKind.Create or CallKind.Write:
                Transfer(
                    volume.Root.FindPath(fileCall.Path)
                        ?? volume.Create(
                            ParentOf(fileCall.Path),
                            NameOf(fileCall.Path),
                            new UnixAttributes(NodeKind.File, 0b110_100_100)
                        ),
                    fileCall
                );
                break;
            case CallKind.Read
            or CallKind.Stat when volume.Root.FindPath(fileCall.Path) is { Kind: NodeKind.File } file:
                Transfer(file, fileCall);
                break;
            case CallKind.Truncate when volume.Root.FindPath(fileCall.Path) is { Kind: NodeKind.File } file:
                volume.SetLength(file, fileCall.Bytes);
                break;
            case CallKind.Remove when volume.Root.FindPath(fileCall.Path) is { } top:
                top.Walk().Reverse().ToList().ForEach(volume.Remove);
                break;
            case CallKind.Rename when volume.Root.FindPath(fileCall.Path) is { } node:
                volume.Rename(node, ParentOf(fileCall.Target!), NameOf(fileCall.Target!));
                break;
            case CallKind.Remount:
                volume.Unmount();
                device.Forget();
                volume = new FatVolume(device, Options);
                break;
            case CallKind.Compute:
                Queue.Clock.NowMs += fileCall.Ms;
                break;
        }

        if (fileCall.Kind is CallKind.Sync or CallKind.Remount || Queue.Clock.NowMs - syncedAtMs >= SyncEveryMs)
        {
            volume.Sync();
            Queue.Flush();
            syncedAtMs = Queue.Clock.NowMs;
        }
    }

    private static string NameOf(string path) => path[(path.LastIndexOf('/') + 1)..];

    private Node ParentOf(string path) => volume.CreateDirectories(path[..(path.LastIndexOf('/') + 1)], Folder);

    private void Transfer(Node file, in FileCall call)
    {
        for (var done = 0L; done < call.Bytes && call.Kind is CallKind.Read or CallKind.Write; done += buffer.Length)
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
}
