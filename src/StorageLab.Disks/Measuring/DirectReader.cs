using System.Diagnostics;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;
using StorageLab.Core;

namespace StorageLab.Disks.Measuring;

/// <summary>
/// Times reads of a real device or file, bypassing the page cache. The file is opened read-only, so nothing here can
/// change it. This works only on Linux.
/// </summary>
public sealed partial class DirectReader : IDisposable
{
    /// <summary>Offsets and sizes are multiples of this, which suits every device's sector size.</summary>
    public const int Alignment = 1 << 16;

    private const int RequestBytes = 4 << 20;

    // The values come from Linux's headers.
    private const int ReadOnly = 0; // O_RDONLY
    private const int NonBlocking = 0x800; // O_NONBLOCK
    private const int CloseOnExec = 0x80000; // O_CLOEXEC
    private const int DirectOnX64 = 0x4000; // O_DIRECT
    private const int DirectOnArm64 = 0x10000; // O_DIRECT
    private const int SeekEnd = 2; // SEEK_END
    private const int SeekHole = 4; // SEEK_HOLE
    private const int InvalidArgument = 22; // EINVAL

    private readonly SafeFileHandle handle;
    private readonly Memory<byte> buffer;

    /// <exception cref="InputException">The path cannot be opened, or not for direct I/O.</exception>
    public DirectReader(string path)
    {
        // The call must not block, or a pipe given by mistake would hang the program.
        var descriptor = Open(path, ReadOnly | NonBlocking | CloseOnExec | GetDirectFlag());
        if (descriptor < 0)
        {
            // Any further call to the system would overwrite the error's number.
            var error = Marshal.GetLastPInvokeError();
            throw new InputException($"{InputException.Quote(path)} {DescribeOpenFailure(path, error)}");
        }

        handle = new SafeFileHandle(descriptor, ownsHandle: true);
        Bytes = Math.Max(0, Seek(descriptor, 0, SeekEnd));
        var firstHole = Seek(descriptor, 0, SeekHole);
        HasHoles = firstHole >= 0 && firstHole < Bytes;
        buffer = AllocateAlignedBuffer();
    }

    public long Bytes { get; }

    /// <summary>Whether parts of the file were never written. They are read without touching the device.</summary>
    public bool HasHoles { get; }

    /// <summary>
    /// Returns the rate, in MB/s, of reading <paramref name="bytes"/>. They follow a first, untimed read at
    /// <paramref name="offset"/>, which brings the heads there.
    /// </summary>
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

    private static int GetDirectFlag() =>
        RuntimeInformation.ProcessArchitecture switch
        {
            Architecture.X64 when OperatingSystem.IsLinux() => DirectOnX64,
            Architecture.Arm64 when OperatingSystem.IsLinux() => DirectOnArm64,
            _ => throw new InputException(
                "Measuring needs Linux on x64 or Arm64. "
                    + "Elsewhere, record a log with fio --direct=1 --write_lat_log --log_offset=1."
            ),
        };

    private static string DescribeOpenFailure(string path, int error)
    {
        if (Directory.Exists(path))
        {
            return "is a folder. Name a device, such as /dev/sda, or a large file.";
        }

        if (error == InvalidArgument)
        {
            return "cannot be read past the page cache: it is no disk, or its file system has no direct I/O.";
        }

        return $"cannot be opened: {Marshal.GetPInvokeErrorMessage(error)}.";
    }

    /// <summary>Cuts the buffer from a larger, pinned array, since direct I/O needs an aligned address.</summary>
    private static Memory<byte> AllocateAlignedBuffer()
    {
        var pinned = GC.AllocateArray<byte>(RequestBytes + Alignment, pinned: true);
        var address = (long)Marshal.UnsafeAddrOfPinnedArrayElement(pinned, 0);
        var padding = (int)(-address & (Alignment - 1));
        return pinned.AsMemory(padding, RequestBytes);
    }

    private void Read(long offset, long bytes)
    {
        var end = offset + bytes;
        while (offset < end)
        {
            var wanted = (int)Math.Min(RequestBytes, end - offset);
            var read = RandomAccess.Read(handle, buffer.Span[..wanted], offset);
            if (read == 0)
            {
                throw new EndOfStreamException("It has become shorter.");
            }

            offset += read;
        }
    }
}
