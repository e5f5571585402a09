using System.Runtime.InteropServices;

namespace StorageLab.DosFs.Host;

/// <summary>
/// Reads and sets what .NET has no calls for, such as owners and device nodes. On systems other than Linux, all files
/// belong to root and there are no devices.
/// </summary>
public static partial class HostFiles
{
    private const string StatusPath = "/proc/self/status";
    private const string UmaskLabel = "Umask:";

    private const int CurrentDirectory = -100; // AT_FDCWD
    private const int NoFollow = 0x100; // AT_SYMLINK_NOFOLLOW
    private const uint BasicFields = 0x7FF; // STATX_BASIC_STATS

    /// <summary>The effective user id of this process.</summary>
    public static uint User => OperatingSystem.IsLinux() ? GetUser() : 0;

    /// <summary>The effective group id of this process.</summary>
    public static uint Group => OperatingSystem.IsLinux() ? GetGroup() : 0;

    /// <summary>The umask of this process, or the usual 022 if the system does not tell it.</summary>
    public static int Umask
    {
        get
        {
            if (!File.Exists(StatusPath))
            {
                return ModeBits.DefaultUmask;
            }

            var lines = File.ReadLines(StatusPath);
            var line = lines.FirstOrDefault(line => line.StartsWith(UmaskLabel, StringComparison.Ordinal));
            return line is null ? ModeBits.DefaultUmask : Convert.ToInt32(line[UmaskLabel.Length..].Trim(), 8);
        }
    }

    /// <exception cref="IOException">There is no such file.</exception>
    internal static HostFile Describe(string path, bool followsLinks = false) =>
        TryDescribe(path, followsLinks) ?? throw new IOException(Marshal.GetLastPInvokeErrorMessage());

    /// <summary>Returns null if the file does not exist, or cannot be reached.</summary>
    internal static HostFile? TryDescribe(string path, bool followsLinks = false) =>
        OperatingSystem.IsLinux() ? TryDescribeOnLinux(path, followsLinks) : TryDescribePortably(path, followsLinks);

    /// <summary>Whether the file at this path is the one that <paramref name="otherPath"/> leads to.</summary>
    internal static bool IsSame(string path, HostFile file, string? otherPath)
    {
        if (otherPath is null)
        {
            return false;
        }

        if (!OperatingSystem.IsLinux())
        {
            return Path.GetFullPath(path).Equals(Path.GetFullPath(otherPath), StringComparison.OrdinalIgnoreCase);
        }

        var other = TryDescribe(otherPath, followsLinks: true);
        return other?.Volume == file.Volume && other?.Inode == file.Inode;
    }

    /// <summary>
    /// Moves a file over another. The system call comes first, since File.Move takes a link to a folder for a folder.
    /// </summary>
    internal static void Replace(string from, string to)
    {
        if (OperatingSystem.IsLinux() && Rename(from, to) == 0)
        {
            return;
        }

        File.Move(from, to, overwrite: true);
    }

    /// <summary>Sets the owner and the group. A link is changed itself, and not followed.</summary>
    internal static bool TrySetOwner(string path, UnixAttributes attributes) =>
        OperatingSystem.IsLinux() && ChangeOwner(path, attributes.Owner, attributes.Group) == 0;

    /// <summary>Creates a device, a pipe or a socket, as yet without any permissions.</summary>
    internal static bool TryMakeNode(string path, UnixAttributes attributes, (uint Major, uint Minor) device)
    {
        var mode = (attributes with { Permissions = 0 }).Mode;
        return OperatingSystem.IsLinux() && MakeNode(path, mode, DeviceNumber.Join(device)) == 0;
    }

    private static HostFile? TryDescribeOnLinux(string path, bool followsLinks)
    {
        var flags = followsLinks ? 0 : NoFollow;
        if (Statx(CurrentDirectory, path, flags, BasicFields, out var status) != 0)
        {
            return null;
        }

        return new HostFile(
            UnixAttributes.FromMode(status.Mode, status.Owner, status.Group),
            status.Size,
            new UnixTime(status.ModifiedSeconds, status.ModifiedNanoseconds).ToUtc(),
            status.Links,
            status.Inode,
            (status.DeviceMajor, status.DeviceMinor),
            status.Volume
        );
    }

    private static HostFile? TryDescribePortably(string path, bool followsLinks)
    {
        FileSystemInfo info = Directory.Exists(path) ? new DirectoryInfo(path) : new FileInfo(path);
        var kind = info switch
        {
            { LinkTarget: not null } when !followsLinks => NodeKind.Link,
            DirectoryInfo => NodeKind.Directory,
            _ => NodeKind.File,
        };
        if (!info.Exists)
        {
            return null;
        }

        var permissions = OperatingSystem.IsWindows() ? ModeBits.DefaultDirectory : (int)info.UnixFileMode;
        var bytes = info is FileInfo file ? file.Length : 0;
        return new HostFile(new UnixAttributes(kind, permissions), bytes, info.LastWriteTimeUtc);
    }

    [LibraryImport("libc", EntryPoint = "statx", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Statx(int directory, string path, int flags, uint mask, out StatxResult result);

    [LibraryImport("libc", EntryPoint = "rename", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Rename(string from, string to);

    [LibraryImport("libc", EntryPoint = "lchown", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int ChangeOwner(string path, uint owner, uint group);

    [LibraryImport("libc", EntryPoint = "mknod", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int MakeNode(string path, int mode, ulong device);

    [LibraryImport("libc", EntryPoint = "geteuid")]
    private static partial uint GetUser();

    [LibraryImport("libc", EntryPoint = "getegid")]
    private static partial uint GetGroup();

    /// <summary>Some fields of struct statx, which, unlike struct stat, has one layout on every processor.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 256)]
    private struct StatxResult
    {
        [FieldOffset(16)]
        public uint Links;

        [FieldOffset(20)]
        public uint Owner;

        [FieldOffset(24)]
        public uint Group;

        [FieldOffset(28)]
        public ushort Mode;

        [FieldOffset(32)]
        public long Inode;

        [FieldOffset(40)]
        public long Size;

        [FieldOffset(112)]
        public long ModifiedSeconds;

        [FieldOffset(120)]
        public uint ModifiedNanoseconds;

        [FieldOffset(128)]
        public uint DeviceMajor;

        [FieldOffset(132)]
        public uint DeviceMinor;

        /// <summary>The major and minor number of the file system's device, read as one number.</summary>
        [FieldOffset(136)]
        public long Volume;
    }
}
