using System.Runtime.InteropServices;
using System.Text;
using System.Text.Unicode;
using StorageLab.DosFs.Fat;
using StorageLab.DosFs.Host;

namespace StorageLab.DosFs.Fuse;

/// <summary>
/// Answers the kernel's requests from a volume. Each method either replies once and returns libfuse's result, or throws
/// before it has replied. Names match in their exact case, as programs on UNIX expect. Creating a name that differs
/// from another only in case is refused, and never overwrites the other.
/// </summary>
internal sealed unsafe class FuseRequests(IVolume volume, FatVolume? writable, Action<string> log)
{
    // Nothing but the kernel changes the volume, so what it has cached stays true.
    private const double ValidSeconds = 60;
    private const int MaxLoggedMessages = 1000;
    private const int PreferredRequestBytes = 64 << 10;
    private const int StatSectorBytes = 512;

    // The file system's own handle lies at this offset in struct fuse_file_info.
    private const int HandleOffset = 16;

    // RENAME_NOREPLACE is the lowest flag of rename, and the only one that is supported.
    private const uint NoReplace = 1;

    private readonly OpenDirectories openDirectories = new();
    private readonly HashSet<string> logged = [];
    private byte[] buffer = [];

    /// <summary>The attributes that a request to set them may name.</summary>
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

    public static int RefuseHardLink() =>
        throw new VolumeException(
            Refusal.NotPermitted,
            "A hard link was refused: FAT keeps a file's size and attributes in its one entry."
        );

    /// <summary>Replies with a fault's error number. If that does not explain it, its message is logged once.</summary>
    public int ReplyFault(nint request, Exception fault)
    {
        var reason = fault is VolumeException refusal ? refusal.Reason : Refusal.Damaged;
        var isSelfExplanatory = reason is Refusal.NotFound or Refusal.NotEmpty or Refusal.Stale;
        if (!isSelfExplanatory)
        {
            LogOnce(fault.Message);
        }

        return LibFuse.ReplyError(request, (int)reason);
    }

    // An NFS server asks for "." and ".." of a number that it has kept from an earlier mount.
    public int Lookup(nint request, long parent, nint name)
    {
        var text = DecodeText(name);
        var node = text switch
        {
            "." => GetNode(parent),
            ".." => GetNode(parent).Parent ?? GetNode(parent),
            _ => GetChild(parent, text),
        };
        return ReplyEntry(request, node);
    }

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
        var memory = stackalloc byte[LibFuse.MaxStructBytes];
        Describe(GetNode(number), new Stat(memory));
        return LibFuse.ReplyAttributes(request, memory, ValidSeconds);
    }

    public int SetAttributes(nint request, long number, Stat stat, int fields)
    {
        var node = GetNode(number);
        var wanted = (Field)fields;
        if ((wanted & (Field.Mode | Field.Owner | Field.Group)) != 0)
        {
            var old = node.Attributes;
            var attributes = old with
            {
                Permissions = wanted.HasFlag(Field.Mode) ? stat.Mode : old.Permissions,
                Owner = wanted.HasFlag(Field.Owner) ? stat.Owner : old.Owner,
                Group = wanted.HasFlag(Field.Group) ? stat.Group : old.Group,
            };
            RequireWritable().SetAttributes(node, attributes);
        }

        if (wanted.HasFlag(Field.Size))
        {
            RequireWritable().SetLength(node, stat.Size);
        }

        if (wanted.HasFlag(Field.Modified))
        {
            var time = wanted.HasFlag(Field.ModifiedNow) ? DateTime.UtcNow : stat.Modified.ToUtc();
            RequireWritable().SetModified(node, time);
        }

        return GetAttributes(request, number);
    }

    public int ReadLink(nint request, long number) => LibFuse.ReplyLink(request, GetNode(number).LinkTarget);

    /// <summary>Creates anything but a link. With <paramref name="fileInfo"/>, the new file is opened too.</summary>
    public int MakeNode(nint request, long parent, nint name, int mode, ulong device = 0, byte* fileInfo = null)
    {
        var directory = GetNode(parent);
        var attributes = ChooseNewAttributes(request, directory, mode);
        var (major, minor) = DeviceNumber.Split(device);
        var fat = RequireWritable();
        var text = DecodeText(name);
        var node = IsDevice(attributes.Kind)
            ? fat.CreateDevice(directory, text, attributes, major, minor)
            : fat.Create(directory, text, attributes);
        return ReplyEntry(request, node, fileInfo);
    }

    public int MakeDirectory(nint request, long parent, nint name, int mode)
    {
        var attributes = new UnixAttributes(NodeKind.Directory, mode & UnixAttributes.AllPermissions);
        return MakeNode(request, parent, name, attributes.Mode);
    }

    public int MakeLink(nint request, long parent, nint name, nint target)
    {
        var directory = GetNode(parent);
        var ids = ChooseNewAttributes(request, directory, mode: 0);
        var fat = RequireWritable();
        var link = fat.CreateLink(directory, DecodeText(name), DecodeText(target), ids.Owner, ids.Group);
        return ReplyEntry(request, link);
    }

    // The kernel has checked that unlink is for a file, and rmdir for a directory.
    public int Remove(nint request, long parent, nint name)
    {
        var fat = RequireWritable();
        fat.Remove(GetChild(parent, DecodeText(name)));
        return ReplySuccess(request);
    }

    // If the flags forbid replacing, the kernel has checked that there is nothing to replace.
    public int Rename(nint request, long parent, nint name, long newParent, nint newName, uint flags)
    {
        var fat = RequireWritable();
        var node = GetChild(parent, DecodeText(name));
        var directory = GetNode(newParent);
        if (flags > NoReplace)
        {
            throw new VolumeException(Refusal.Invalid, "Two names cannot be exchanged in one step.");
        }

        fat.Rename(node, directory, DecodeText(newName));
        return ReplySuccess(request);
    }

    public int Read(nint request, long number, long offset, int bytes)
    {
        var node = GetNode(number);
        var data = GetBuffer(bytes);
        var read = node.Read(offset, data);
        return LibFuse.ReplyData(request, data, (nuint)read);
    }

    public int Write(nint request, long number, long offset, byte* data, int bytes)
    {
        RequireWritable().Write(GetNode(number), offset, new ReadOnlySpan<byte>(data, bytes));
        return LibFuse.ReplyWritten(request, (nuint)bytes);
    }

    public int Sync(nint request)
    {
        writable?.Sync();
        return ReplySuccess(request);
    }

    public int OpenDirectory(nint request, byte* fileInfo)
    {
        HandleIn(fileInfo) = openDirectories.Open();
        return LibFuse.ReplyOpen(request, fileInfo);
    }

    public int ReadDirectory(nint request, long number, long offset, int bytes, byte* fileInfo)
    {
        var entries = openDirectories.Read(HandleIn(fileInfo), GetNode(number), offset);
        var data = GetBuffer(bytes);
        var used = 0;
        var memory = stackalloc byte[LibFuse.MaxStructBytes];
        var stat = new Stat(memory);
        foreach (var entry in entries)
        {
            stat.Inode = entry.Node.Number;
            stat.Mode = entry.Node.Attributes.Mode;
            var room = data[used..];
            var needed = (int)LibFuse.AddEntry(request, room, (nuint)room.Length, entry.Name, memory, entry.Offset);
            if (needed > room.Length)
            {
                break;
            }

            used += needed;
        }

        return LibFuse.ReplyData(request, data, (nuint)used);
    }

    public int CloseDirectory(nint request, byte* fileInfo)
    {
        openDirectories.Close(HandleIn(fileInfo));
        return ReplySuccess(request);
    }

    public int GetSpace(nint request)
    {
        var unitBytes = volume.UnitBytes;
        var space = new LibFuse.SpaceReply
        {
            BlockBytes = unitBytes,
            UnitBytes = unitBytes,
            Units = volume is FatVolume fat ? fat.Layout.Clusters : volume.Bytes / unitBytes,
            FreeUnits = volume.FreeBytes / unitBytes,
            UsableUnits = (writable?.UsableBytes ?? 0) / unitBytes,
            MaxNameLength = LongName.MaxCharacters,
        };
        return LibFuse.ReplySpace(request, &space);
    }

    private void LogOnce(string message)
    {
        if (logged.Count >= MaxLoggedMessages)
        {
            return;
        }

        var isNew = logged.Add(message);
        if (isNew)
        {
            log(message);
        }
    }

    private static int ReplySuccess(nint request) => LibFuse.ReplyError(request, 0);

    private static ref long HandleIn(byte* fileInfo) => ref *(long*)(fileInfo + HandleOffset);

    private static bool IsDevice(NodeKind kind) => kind is NodeKind.CharacterDevice or NodeKind.BlockDevice;

    private static string DecodeText(nint text)
    {
        var bytes = MemoryMarshal.CreateReadOnlySpanFromNullTerminated((byte*)text);
        if (!Utf8.IsValid(bytes))
        {
            const string Message = "A name that is not UTF-8 was refused: FAT keeps names in Unicode.";
            throw new VolumeException(Refusal.Invalid, Message);
        }

        return Encoding.UTF8.GetString(bytes);
    }

    // A new node belongs to the caller. Under a setgid directory it takes that directory's group, and a new directory
    // takes the setgid bit too.
    private static UnixAttributes ChooseNewAttributes(nint request, Node parent, int mode)
    {
        var caller = *LibFuse.GetCaller(request);
        var attributes = UnixAttributes.FromMode(mode, caller.User, caller.Group);
        if ((parent.Attributes.Permissions & ModeBits.SetGroupId) == 0)
        {
            return attributes;
        }

        var inherited = attributes.Kind == NodeKind.Directory ? ModeBits.SetGroupId : 0;
        return attributes with { Group = parent.Attributes.Group, Permissions = attributes.Permissions | inherited };
    }

    private FatVolume RequireWritable() =>
        writable ?? throw new VolumeException(Refusal.ReadOnly, "The volume is mounted read-only.");

    private Node GetNode(long number) =>
        volume.Resolve(number) ?? throw new VolumeException(Refusal.Stale, "The file no longer exists.");

    private Node GetChild(long parent, string name)
    {
        var child = GetNode(parent).Find(name);
        if (child?.Name != name)
        {
            throw new VolumeException(Refusal.NotFound, "There is no such file.");
        }

        return child;
    }

    private Span<byte> GetBuffer(int bytes)
    {
        if (buffer.Length < bytes)
        {
            buffer = new byte[bytes];
        }

        return buffer.AsSpan(0, bytes);
    }

    // The kernel holds a node from each such reply until it forgets it.
    private int ReplyEntry(nint request, Node node, byte* fileInfo = null)
    {
        var memory = stackalloc byte[LibFuse.MaxStructBytes];
        var entry = new EntryReply(memory);
        entry.Inode = node.Number;
        entry.AttributesValidSeconds = ValidSeconds;
        entry.NameValidSeconds = ValidSeconds;
        Describe(node, entry.Attributes);

        var error = fileInfo is null
            ? LibFuse.ReplyEntry(request, memory)
            : LibFuse.ReplyCreate(request, memory, fileInfo);
        if (error == 0)
        {
            writable?.Hold(node);
        }

        return error;
    }

    private void Describe(Node node, Stat stat)
    {
        var attributes = node.Attributes;
        stat.Inode = node.Number;
        stat.Mode = attributes.Mode;
        stat.Owner = attributes.Owner;
        stat.Group = attributes.Group;

        // For a directory, a count of one tells find that its subdirectories are not counted.
        var isRemoved = node.Parent is null && node != volume.Root;
        stat.Links = isRemoved ? 0 : 1;

        var isDevice = IsDevice(attributes.Kind);
        stat.Device = isDevice ? DeviceNumber.Join(node.Device) : 0;
        stat.Size = isDevice ? 0 : node.Size;
        stat.PreferredRequestBytes = PreferredRequestBytes;
        stat.Sectors = FatLayout.RoundUp(node.Size, volume.UnitBytes) / StatSectorBytes;

        var time = UnixTime.FromUtc(node.ModifiedUtc);
        stat.Accessed = time;
        stat.Modified = time;
        stat.StatusChanged = time;
    }
}
