using Microsoft.Win32.SafeHandles;
using StorageLab.Core;
using StorageLab.Core.Packing;

namespace StorageLab.DosFs.Devices;

/// <summary>An image file. A writer locks out every other user of it that asks.</summary>
public sealed partial class FileDevice : IBlockDevice, IDisposable
{
    /// <summary>Images are mostly zeros and shrink a thousandfold, so the usual limit on expansion would refuse real ones.</summary>
    public const long MaxUnpackedBytes = 8L << 30;

    private readonly FileStream file;
    private readonly SafeFileHandle handle;

    private FileDevice(FileStream file) => (this.file, handle, Length) = (file, file.SafeFileHandle, file.Length);

    public long Length { get; }

    /// <summary>A compressed image can be read, and not written.</summary>
    /// <exception cref="InputException">It cannot be opened, or is in use.</exception>
    public static FileDevice Open(string path, bool isWritable)
    {
        FileStream Opened() =>
            Guarded(path, () =>
                new FileStream(
                    path,
                    FileMode.Open,
                    isWritable ? FileAccess.ReadWrite : FileAccess.Read,
                    isWritable ? FileShare.None : FileShare.Read,
                    0
                )
            );
        var file = new InputFile(path, Opened);
        return !isWritable ? Open(file)
            : IsPacked(file)
                ? throw new InputException(
                    $"{InputException.Quote(path)} is compressed, so it can only be read. Unpack it first."
                )
            : new FileDevice(Opened());
    }

    /// <summary>For reading. What is packed, or is no file, goes to a sparse temporary file first.</summary>
    public static FileDevice Open(InputFile image, Action<double>? progress = null)
    {
        if (!IsPacked(image))
        {
            var stored = image.Open();
            if (stored is FileStream plain)
            {
                return new FileDevice(plain);
            }

            stored.Dispose();
        }

        using var content = new ContentStream(image, MaxUnpackedBytes);
        var copy = new FileStream(
            Path.GetTempFileName(),
            FileMode.Open,
            FileAccess.ReadWrite,
            FileShare.None,
            0,
            FileOptions.DeleteOnClose
        );
        try
        {
            var buffer = new byte[1 << 16];
            var length = 0L;
            for (
                int read;
                (read = content.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false)) > 0;
                length += read
            )
            {
                RandomAccess.Write(
                    copy.SafeFileHandle,
                    buffer.AsSpan(0, buffer.AsSpan(0, read).ContainsAnyExcept((byte)0) ? read : 0),
                    length
                );
                progress?.Invoke(content.Progress);
            }

            copy.SetLength(length);
            return new FileDevice(copy);
        }
        catch
        {
            copy.Dispose();
            throw;
        }
    }

    /// <summary>A sparse file of zeros. Without <paramref name="replaces"/>, an existing file must start with 64 KiB of zeros or be shorter and all zeros.</summary>
    public static FileDevice Create(string path, long bytes, bool replaces) => new(Guarded(path, () =>
            {
                var file = new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, 0);
                var start = new byte[1 << 16];
                if (
                    !replaces
                    && file.CanSeek
                    && start
                        .AsSpan(0, file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false))
                        .ContainsAnyExcept((byte)0)
                )
                {
                    file.Dispose();
                    throw new InputException(
                        $"{InputException.Quote(path)} holds data. Remove it, or add --force to overwrite it."
                    );
                }

                file.SetLength(0);
                file.SetLength(bytes);
                return file;
            }));

    public void Read(long offset, Span<byte> buffer)
    {
        BlockDevices.Check(this, offset, buffer.Length);
        for (
            int done = 0, read;
            done < buffer.Length;
            done += read > 0 ? read : throw new EndOfStreamException("The image has become shorter.")
        )
        {
            read = RandomAccess.Read(handle, buffer[done..], offset + done);
        }
    }

    public void Write(long offset, ReadOnlySpan<byte> data)
    {
        BlockDevices.Check(this, offset, data.Length);
        RandomAccess.Write(handle, data, offset);
    }

    public void Flush() => RandomAccess.FlushToDisk(handle);

    public void Dispose() => file.Dispose();

    private static bool IsPacked(InputFile file)
    {
        using var content = new ContentStream(file, MaxUnpackedBytes);
        return content.Layers.Count > 0;
    }

    private static FileStream Guarded(string path, Func<FileStream> open)
    {
        try
        {
            // Opening a pipe would wait for a writer.
            return
                Directory.Exists(path)
                || (
                    File.Exists(path)
                    && Host.HostFiles.Describe(path, followsLinks: true).Attributes.Kind != NodeKind.File
                )
                ? throw new InputException(
                    $"{InputException.Quote(path)} is not an image file. For a device, copy it to a file first."
                )
                : open();
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                $"{InputException.Quote(path)} "
                    + (
                        cause is FileNotFoundException ? "does not exist."
                        : cause is IOException { HResult: 11 }
                            ? "is in use: it is mounted, or another command is at work on it."
                        : $"cannot be opened: {cause.Message}"
                    ),
                cause
            );
        }
    }
}
