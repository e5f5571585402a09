using System.Diagnostics;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;
using StorageLab.Core;

namespace StorageLab.Disks.Measuring;

/// <summary>Times reads of a real device or file, past the page cache. It is opened read-only, so nothing here can change it. Linux only.</summary>
public sealed partial class DirectReader : IDisposable
{
    /// <summary>Offsets and sizes are multiples of this, which suits every device's sector size.</summary>
    public const int Alignment = 1 << 16;

    private const int RequestBytes = 4 << 20;
    private const int ReadOnly = 0;
    private const int NonBlocking = 0x800;
    private const int CloseOnExec = 0x80000;
    private const int SeekEnd = 2;
    private const int SeekHole = 4;
    private const int InvalidArgument = 22;

    private readonly SafeFileHandle handle;
    private readonly Memory<byte> buffer;

    /// <exception cref="InputException">It cannot be opened, or not without the cache.</exception>
    public DirectReader(string path)
    {
        var direct = RuntimeInformation.ProcessArchitecture switch
        {
            Architecture.X64 => 0x4000,
            Architecture.Arm64 => 0x10000,
            _ => 0,
        };
        if (!OperatingSystem.IsLinux() || direct == 0)
        {
            throw new InputException(
                "Measuring needs Linux on x64 or Arm64. Elsewhere, record a log with fio --direct=1 --write_lat_log --log_offset=1."
            );
        }

        // Without waiting, or a pipe given by mistake would hang the program.
        var descriptor = Open(path, ReadOnly | NonBlocking | CloseOnExec | direct);
        if (descriptor < 0)
        {
            throw new InputException(
                $"{InputException.Quote(path)} "
                    + (
                        Directory.Exists(path) ? "is a folder. Name a device, such as /dev/sda, or a large file."
                        : Marshal.GetLastPInvokeError() == InvalidArgument
                            ? "cannot be read past the page cache: it is no disk, or its file system has no direct I/O."
                        : $"cannot be opened: {Marshal.GetLastPInvokeErrorMessage()}."
                    )
            );
        }

        handle = new SafeFileHandle(descriptor, ownsHandle: true);
        Bytes = Math.Max(0, Seek(descriptor, 0, SeekEnd));
        HasHoles = Seek(descriptor, 0, SeekHole) is >= 0 and var hole && hole < Bytes;
        var pinned = GC.AllocateArray<byte>(RequestBytes + Alignment, pinned: true);
        buffer = pinned.AsMemory(
            (int)(-(long)Marshal.UnsafeAddrOfPinnedArrayElement(pinned, 0) & (Alignment - 1)),
            RequestBytes
        );
    }

    public long Bytes { get; }

    /// <summary>Whether parts of the file were never written. They are read without touching the device.</summary>
    public bool HasHoles { get; }

    /// <summary>The rate, in MB/s, of <paramref name="bytes"/> that follow a first, untimed read, which brings the heads there.</summary>
    /// <exception cref="IOException">The device could not read them.</exception>
    public double Rate(long offset, long bytes)
    {
        Read(offset, Alignment);
        var start = Stopwatch.GetTimestamp();
        Read(offset + Alignment, bytes);
        return bytes / 1e6 / Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    public void Dispose() => handle.Dispose();

    [LibraryImport("libc", EntryPoint = "open", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    [LibraryImport("libc", EntryPoint = "lseek")]
    private static partial long Seek(int descriptor, long offset, int whence);

    private void Read(long offset, long bytes)
    {
        for (var end = offset + bytes; offset < end; )
        {
            var read = RandomAccess.Read(handle, buffer.Span[..(int)Math.Min(RequestBytes, end - offset)], offset);
            offset += read > 0 ? read : throw new EndOfStreamException("It has become shorter.");
        }
    }
}
