namespace StorageLab.DosFs.Devices;

/// <summary>What a volume lies on. Offsets and lengths are in bytes.</summary>
public interface IBlockDevice
{
    long Length { get; }

    /// <exception cref="VolumeException">The device ends before the last byte.</exception>
    void Read(long offset, Span<byte> buffer);

    /// <summary>It may be delayed, and pass other writes, until the next <see cref="Flush"/>.</summary>
    void Write(long offset, ReadOnlySpan<byte> data);

    /// <summary>Returns once all writes are safe.</summary>
    void Flush();

    /// <summary>Says that just these bytes will be read soon.</summary>
    void Prefetch(long offset, int bytes) { }
}

public static class BlockDevices
{
    public static byte[] Read(this IBlockDevice device, long offset, int bytes)
    {
        Check(device, offset, bytes);
        var buffer = new byte[bytes];
        device.Read(offset, buffer);
        return buffer;
    }

    internal static void Check(IBlockDevice device, long offset, long bytes)
    {
        if (offset < 0 || offset + bytes > device.Length)
        {
            throw new VolumeException(
                Refusal.Damaged,
                $"The image is cut short or damaged: it has {device.Length} bytes, and its file system refers to byte {offset + bytes - 1}."
            );
        }
    }
}
