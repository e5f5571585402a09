using System.Runtime.InteropServices;
using System.Text;
using System.Text.Unicode;
using StorageLab.DosFs.Fat;
using StorageLab.DosFs.Host;

namespace StorageLab.DosFs.Fuse;

/// <summary>
/// Answers the kernel's requests from a volume. Each method replies once, or throws before it has. Names match in their exact case, as programs on UNIX expect;
/// making one that differs from another only in case is refused, and never overwrites it.
/// </summary>
internal sealed unsafe class FuseRequests(IVolume volume, FatVolume? writable, Action<string> log)
{
    // Nothing but the kernel changes the volume, so what it has cached stays true.
    private const double ValidSeconds = 60;
    private const int SetGroupId = 0x400;
    private const int HandleOffset = 16;
    private const int SizeOffset = 48;
    private const int TimesOffset = 72;
    private const uint NoReplace = 1;

    private readonly Dictionary<long, List<(string Name, Node Node, long Place)>> listings = [];
    private readonly HashSet<string> logged = [];
    private byte[] buffer = [];
    private long lastHandle;

    [Flags]
    private enum Field
    {
        Mode = 1,
        Owner = 2,
        Group = 4,
        Size = 8,
        Modified = 32,
        ModifiedNow = 256,
    }

    private FatVolume Writable =>
        writable ?? throw new VolumeException(Refusal.ReadOnly, "The volume is mounted read-only.");

    public int ErrorOf(Exception fault)
    {
        var reason = (fault as VolumeException)?.Reason ?? Refusal.Damaged;
        if (
            reason is not (Refusal.NotFound or Refusal.NotEmpty or Refusal.Stale)
            && logged.Count < 1000
            && logged.Add(fault.Message)
        )
        {
            log(fault.Message);
        }

        return (int)reason;
    }

    // An NFS server asks for . and .. of a number that it has kept from an earlier mount.
    public int Lookup(nint request, long parent, nint name) =>
        Reply(
            request,
            Text(name) switch
            {
                "." => Get(parent),
                ".." => Get(parent).Parent ?? Get(parent),
                var text => Child(parent, text),
            }
        );

    public int Forget(nint request, long number, long count)
    {
        if (number != Node.RootNumber && volume.Resolve(number) is { } node)
        {
            writable?.Release(node, count);
        }

        LibFuse.ReplyNone(request);
        return 0;
    }

    public int GetAttributes(nint request, long number)
    {
        var stat = stackalloc byte[LibFuse.ReplyBytes];
        Describe(Get(number), stat);
        return LibFuse.ReplyAttributes(request, stat, ValidSeconds);
    }

    public int SetAttributes(nint request, long number, byte* stat, int fields)
    {
        var node = Get(number);
        var wanted = (Field)fields;
        var at = LibFuse.StatOffsets;
        if ((wanted & (Field.Mode | Field.Owner | Field.Group)) != 0)
        {
            var old = node.Attributes;
            Writable.SetAttributes(
                node,
                new UnixAttributes(
                    old.Kind,
                    wanted.HasFlag(Field.Mode) ? *(int*)(stat + at.Mode) : old.Permissions,
                    wanted.HasFlag(Field.Owner) ? *(uint*)(stat + at.Owner) : old.Owner,
                    wanted.HasFlag(Field.Group) ? *(uint*)(stat + at.Owner + 4) : old.Group
                )
            );
        }

        if (wanted.HasFlag(Field.Size))
        {
            Writable.SetLength(node, *(long*)(stat + SizeOffset));
        }

        if (wanted.HasFlag(Field.Modified))
        {
            Writable.SetModified(
                node,
                wanted.HasFlag(Field.ModifiedNow)
                    ? DateTime.UtcNow
                    : HostFiles.TimeOf(*(long*)(stat + TimesOffset + 16), *(long*)(stat + TimesOffset + 24))
            );
        }

        return GetAttributes(request, number);
    }

    public int ReadLink(nint request, long number) => LibFuse.ReplyLink(request, Get(number).LinkTarget);

    public int Make(nint request, long parent, nint name, int mode, ulong device = 0, byte* fileInfo = null)
    {
        var attributes = OfCaller(request, Get(parent), mode);
        var (major, minor) = HostFiles.SplitDevice(device);
        return Reply(
            request,
            attributes.Kind is NodeKind.CharacterDevice or NodeKind.BlockDevice
                ? Writable.CreateDevice(Get(parent), Text(name), attributes, major, minor)
                : Writable.Create(Get(parent), Text(name), attributes),
            fileInfo
        );
    }

    public int MakeLink(nint request, long parent, nint name, nint target) =>
        OfCaller(request, Get(parent), 0) is var ids
            ? Reply(request, Writable.CreateLink(Get(parent), Text(name), Text(target), ids.Owner, ids.Group))
            : 0;

    // The kernel has checked that unlink is for a file, and rmdir for a directory.
    public int Remove(nint request, long parent, nint name)
    {
        Writable.Remove(Child(parent, Text(name)));
        return LibFuse.ReplyError(request, 0);
    }

    // The kernel has also checked that there is nothing to replace, where it may not be.
    public int Rename(nint request, long parent, nint name, long newParent, nint newName, uint flags)
    {
        Writable.Rename(
            Child(parent, Text(name)),
            Get(newParent),
            flags <= NoReplace
                ? Text(newName)
                : throw new VolumeException(Refusal.Invalid, "Two names cannot be exchanged in one step.")
        );
        return LibFuse.ReplyError(request, 0);
    }

    public int Read(nint request, long number, long offset, int bytes) =>
        Get(number).Read(offset, Buffer(bytes)) is var read ? LibFuse.ReplyBytesRead(request, buffer, (nuint)read) : 0;

    public int Write(nint request, long number, long offset, ReadOnlySpan<byte> data)
    {
        Writable.Write(Get(number), offset, data);
        return LibFuse.ReplyWritten(request, (nuint)data.Length);
    }

    public int Sync(nint request)
    {
        writable?.Sync();
        return LibFuse.ReplyError(request, 0);
    }

    public int OpenDirectory(nint request, byte* fileInfo)
    {
        *(long*)(fileInfo + HandleOffset) = ++lastHandle;
        return LibFuse.ReplyOpen(request, fileInfo);
    }

    // An entry's offset is its place in the directory and not in the list, so a reader that opens it again, as an NFS server does, misses nothing after a removal.
    public int ReadDirectory(nint request, long number, long offset, int bytes, byte* fileInfo)
    {
        var directory = Get(number);
        var handle = *(long*)(fileInfo + HandleOffset);
        if (offset == 0 || !listings.TryGetValue(handle, out var listing))
        {
            listing = listings[handle] = [
                (".", directory, 1),
                ("..", directory.Parent ?? directory, 2),
                .. directory.Children.Select(
                    (child, index) => (child.Name, child, 3L + ((child as FatNode)?.Entry.Slot ?? index))
                ),
            ];
        }

        var room = Buffer(bytes);
        var stat = stackalloc byte[LibFuse.ReplyBytes];
        foreach (var (name, node, place) in listing.Where(entry => entry.Place > offset))
        {
            (*(long*)(stat + 8), *(int*)(stat + LibFuse.StatOffsets.Mode)) = (node.Number, node.Attributes.Mode);
            var needed = (int)LibFuse.AddEntry(request, room, (nuint)room.Length, name, stat, place);
            if (needed > room.Length)
            {
                break;
            }

            room = room[needed..];
        }

        return LibFuse.ReplyBytesRead(request, buffer, (nuint)(bytes - room.Length));
    }

    public int CloseDirectory(nint request, byte* fileInfo)
    {
        listings.Remove(*(long*)(fileInfo + HandleOffset));
        return LibFuse.ReplyError(request, 0);
    }

    public int Space(nint request)
    {
        var units = (volume as FatVolume)?.Layout.Clusters ?? (volume.Bytes / volume.UnitBytes);
        var free = volume.FreeBytes / volume.UnitBytes;
        return LibFuse.ReplySpace(
            request,
            [
                volume.UnitBytes,
                volume.UnitBytes,
                units,
                free,
                (writable?.UsableBytes ?? 0) / volume.UnitBytes,
                0,
                0,
                0,
                0,
                0,
                LongName.MaxCharacters,
                0,
                0,
                0,
            ]
        );
    }

    private static string Text(nint text) =>
        MemoryMarshal.CreateReadOnlySpanFromNullTerminated((byte*)text) is var bytes && Utf8.IsValid(bytes)
            ? Encoding.UTF8.GetString(bytes)
            : throw new VolumeException(
                Refusal.Invalid,
                "A name that is not UTF-8 was refused: FAT keeps names in Unicode."
            );

    // Under a setgid directory, new things take its group, and new directories its bit too.
    private static UnixAttributes OfCaller(nint request, Node parent, int mode)
    {
        var it = UnixAttributes.FromMode(mode, LibFuse.Caller(request)[0], LibFuse.Caller(request)[1]);
        return (parent.Attributes.Permissions & SetGroupId) == 0
            ? it
            : it with
            {
                Group = parent.Attributes.Group,
                Permissions = it.Permissions | (it.Kind == NodeKind.Directory ? SetGroupId : 0),
            };
    }

    private Node Get(long number) =>
        volume.Resolve(number) ?? throw new VolumeException(Refusal.Stale, "The file no longer exists.");

    private Node Child(long parent, string name) =>
        Get(parent).Find(name) is { } child && child.Name == name
            ? child
            : throw new VolumeException(Refusal.NotFound, "There is no such file.");

    private Span<byte> Buffer(int bytes) =>
        (buffer = buffer.Length >= bytes ? buffer : new byte[bytes]).AsSpan(0, bytes);

    // The kernel holds a node from each such reply until it forgets it.
    private int Reply(nint request, Node node, byte* fileInfo = null)
    {
        var entry = stackalloc byte[LibFuse.ReplyBytes];
        *(long*)entry = node.Number;
        Describe(node, entry + 16);
        (*(double*)(entry + 16 + LibFuse.StatBytes), *(double*)(entry + 24 + LibFuse.StatBytes)) = (
            ValidSeconds,
            ValidSeconds
        );
        var error = fileInfo is null
            ? LibFuse.ReplyEntry(request, entry)
            : LibFuse.ReplyCreate(request, entry, fileInfo);
        if (error == 0)
        {
            writable?.Hold(node);
        }

        return error;
    }

    private void Describe(Node node, byte* stat)
    {
        var it = node.Attributes;
        var at = LibFuse.StatOffsets;
        var isDevice = node.Kind is NodeKind.CharacterDevice or NodeKind.BlockDevice;

        // One link for a directory tells find that its subdirectories are not counted.
        (*(long*)(stat + 8), *(int*)(stat + at.Mode), *(int*)(stat + at.Links)) = (
            node.Number,
            it.Mode,
            node.Parent is null && node != volume.Root ? 0 : 1
        );
        (*(uint*)(stat + at.Owner), *(uint*)(stat + at.Owner + 4), *(ulong*)(stat + at.Device)) = (
            it.Owner,
            it.Group,
            isDevice ? HostFiles.JoinDevice(node.Device) : 0
        );
        (*(long*)(stat + SizeOffset), *(int*)(stat + SizeOffset + 8), *(long*)(stat + SizeOffset + 16)) = (
            isDevice ? 0 : node.Size,
            1 << 16,
            FatLayout.RoundUp(node.Size, volume.UnitBytes) / 512
        );
        for (var time = (long*)(stat + TimesOffset); time < stat + TimesOffset + 48; time += 2)
        {
            (time[0], time[1]) = HostFiles.UnixTime(node.ModifiedUtc);
        }
    }
}
