using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace StorageLab.DosFs.Host;

/// <summary>
/// An open file of the host. On Linux it makes just the system calls that a copy needs. .NET would also lock, unlock and examine each file, and resolve its path
/// for every attribute, which doubles the cost of a small one.
/// </summary>
internal readonly partial struct HostHandle : IDisposable
{
    private const int CloseOnExec = 0x80000;
    private const int CreateNewForWriting = 0x1 | 0x40 | 0x80;
    private const int AnyoneMayWrite = 0b110_110_110;

    private readonly int descriptor;
    private readonly SafeFileHandle? portable;

    /// <summary>To write, the file is made, and must not exist, even as a link.</summary>
    public HostHandle(string path, bool writes)
    {
        if (OperatingSystem.IsLinux())
        {
            descriptor = (int)Checked(Open(path, CloseOnExec | (writes ? CreateNewForWriting : 0), AnyoneMayWrite));
        }
        else
        {
            portable = File.OpenHandle(
                path,
                writes ? FileMode.CreateNew : FileMode.Open,
                writes ? FileAccess.Write : FileAccess.Read,
                FileShare.ReadWrite | FileShare.Delete
            );
        }
    }

    public int Read(long offset, Span<byte> buffer) =>
        portable is null
            ? (int)Checked(Read(descriptor, buffer, buffer.Length, offset))
            : RandomAccess.Read(portable, buffer, offset);

    public void Write(long offset, ReadOnlySpan<byte> data)
    {
        for (var done = 0; portable is null && done < data.Length; )
        {
            done += (int)Checked(Write(descriptor, data[done..], data.Length - done, offset + done));
        }

        if (portable is not null)
        {
            RandomAccess.Write(portable, data, offset);
        }
    }

    /// <summary>Null <paramref name="permissions"/> stay as the umask made them.</summary>
    public void Finish(DateTime modifiedUtc, int? permissions)
    {
        if (portable is not null)
        {
            File.SetLastWriteTimeUtc(portable, modifiedUtc);
            if (permissions is not null && !OperatingSystem.IsWindows())
            {
                File.SetUnixFileMode(portable, (UnixFileMode)permissions);
            }

            return;
        }

        var (seconds, nanoseconds) = HostFiles.UnixTime(modifiedUtc);
        Checked(SetTimes(descriptor, [seconds, nanoseconds, seconds, nanoseconds]));
        Checked(permissions is { } mode ? SetMode(descriptor, mode) : 0);
    }

    public void Dispose()
    {
        portable?.Dispose();
        Checked(portable is null ? Close(descriptor) : 0);
    }

    private static nint Checked(nint result) =>
        result >= 0 ? result : throw new IOException(Marshal.GetLastPInvokeErrorMessage());

    [LibraryImport("libc", EntryPoint = "open", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags, int mode);

    [LibraryImport("libc", EntryPoint = "pread", SetLastError = true)]
    private static partial nint Read(int descriptor, Span<byte> buffer, nint bytes, long offset);

    [LibraryImport("libc", EntryPoint = "pwrite", SetLastError = true)]
    private static partial nint Write(int descriptor, ReadOnlySpan<byte> data, nint bytes, long offset);

    [LibraryImport("libc", EntryPoint = "futimens", SetLastError = true)]
    private static partial int SetTimes(int descriptor, ReadOnlySpan<long> times);

    [LibraryImport("libc", EntryPoint = "fchmod", SetLastError = true)]
    private static partial int SetMode(int descriptor, int mode);

    [LibraryImport("libc", EntryPoint = "close", SetLastError = true)]
    private static partial int Close(int descriptor);
}
