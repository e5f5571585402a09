using System.Runtime.InteropServices;

namespace StorageLab.DosFs.Host;

/// <summary>What the host says of one of its files.</summary>
internal readonly record struct HostFile(
    UnixAttributes Attributes,
    long Bytes,
    DateTime ModifiedUtc,
    uint Links = 1,
    long Inode = 0,
    (uint Major, uint Minor) Device = default,
    long Volume = 0
);

/// <summary>Owners and device nodes, for which .NET has no calls. On other systems than Linux, files belong to root and there are no devices.</summary>
public static unsafe partial class HostFiles
{
    private const int CurrentDirectory = -100;
    private const int NoFollow = 0x100;
    private const uint BasicFields = 0x7FF;

    public static uint User => OperatingSystem.IsLinux() ? GetUser() : 0;

    public static uint Group => OperatingSystem.IsLinux() ? GetGroup() : 0;

    /// <summary>The process's own, or else the usual one.</summary>
    public static int Umask =>
        File.Exists("/proc/self/status")
        && File.ReadLines("/proc/self/status")
            .FirstOrDefault(line => line.StartsWith("Umask:", StringComparison.Ordinal))
            is { } line
            ? Convert.ToInt32(line[6..].Trim(), 8)
            : 0b000_010_010;

    internal static ulong JoinDevice((uint Major, uint Minor) it) =>
        ((it.Major & 0xFFFUL) << 8)
        | ((it.Major & ~0xFFFUL) << 32)
        | (it.Minor & 0xFFUL)
        | ((it.Minor & ~0xFFUL) << 12);

    internal static (uint Major, uint Minor) SplitDevice(ulong device) =>
        (
            (uint)((device >> 8) & 0xFFF) | ((uint)(device >> 32) & ~0xFFFu),
            (uint)(device & 0xFF) | ((uint)(device >> 12) & ~0xFFu)
        );

    /// <summary>A time beyond what .NET can hold becomes the nearest that it can.</summary>
    internal static DateTime TimeOf(long seconds, long nanoseconds) =>
        DateTime.UnixEpoch.AddTicks(
            (Math.Clamp(seconds, -62_000_000_000, 253_000_000_000) * TimeSpan.TicksPerSecond) + (nanoseconds / 100)
        );

    internal static (long Seconds, long Nanoseconds) UnixTime(DateTime utc) =>
        (new DateTimeOffset(utc.Ticks, TimeSpan.Zero).ToUnixTimeSeconds(), utc.Ticks % TimeSpan.TicksPerSecond * 100);

    /// <exception cref="IOException">There is no such file.</exception>
    internal static HostFile Describe(string path, bool followsLinks = false) =>
        TryDescribe(path, followsLinks) ?? throw new IOException(Marshal.GetLastPInvokeErrorMessage());

    internal static HostFile? TryDescribe(string path, bool followsLinks = false)
    {
        if (!OperatingSystem.IsLinux())
        {
            FileSystemInfo info = Directory.Exists(path) ? new DirectoryInfo(path) : new FileInfo(path);
            var kind =
                info.LinkTarget is not null && !followsLinks ? NodeKind.Link
                : info is DirectoryInfo ? NodeKind.Directory
                : NodeKind.File;
            return info.Exists
                ? new HostFile(
                    new(kind, OperatingSystem.IsWindows() ? 0b111_101_101 : (int)info.UnixFileMode),
                    (info as FileInfo)?.Length ?? 0,
                    info.LastWriteTimeUtc
                )
                : null;
        }

        // Unlike stat, statx has one layout on every processor.
        var it = stackalloc byte[256];
        return Statx(CurrentDirectory, path, followsLinks ? 0 : NoFollow, BasicFields, it) != 0
            ? null
            : new HostFile(
                UnixAttributes.FromMode(*(ushort*)(it + 28), *(uint*)(it + 20), *(uint*)(it + 24)),
                *(long*)(it + 40),
                TimeOf(*(long*)(it + 112), *(uint*)(it + 120)),
                *(uint*)(it + 16),
                *(long*)(it + 32),
                (*(uint*)(it + 128), *(uint*)(it + 132)),
                *(long*)(it + 136)
            );
    }

    /// <summary>Whether the file at this path is the one that <paramref name="other"/> leads to.</summary>
    internal static bool IsSame(string path, HostFile file, string? other) =>
        other is not null
        && (
            OperatingSystem.IsLinux()
                ? TryDescribe(other, followsLinks: true) is { } it && (it.Volume, it.Inode) == (file.Volume, file.Inode)
                : Path.GetFullPath(path).Equals(Path.GetFullPath(other), StringComparison.OrdinalIgnoreCase)
        );

    /// <summary>File.Move takes a link to a folder for a folder.</summary>
    internal static void Replace(string from, string to)
    {
        if (!OperatingSystem.IsLinux() || Rename(from, to) != 0)
        {
            File.Move(from, to, overwrite: true);
        }
    }

    internal static bool TrySetOwner(string path, UnixAttributes attributes) =>
        OperatingSystem.IsLinux() && ChangeOwner(path, attributes.Owner, attributes.Group) == 0;

    internal static bool TryMakeNode(string path, UnixAttributes attributes, (uint, uint) device) =>
        OperatingSystem.IsLinux()
        && MakeNode(path, (attributes with { Permissions = 0 }).Mode, JoinDevice(device)) == 0;

    [LibraryImport("libc", EntryPoint = "statx", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Statx(int directory, string path, int flags, uint mask, byte* result);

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
}
