namespace StorageLab.DosFs.Devices;

/// <summary>The storage that a volume lies on. Offsets and lengths are in bytes.</summary>
public interface IBlockDevice
{
    long Length { get; }

    /// <exception cref="VolumeException">The device ends before the last byte.</exception>
    void Read(long offset, Span<byte> buffer);

    /// <summary>A write may be delayed, and may overtake other writes, until the next <see cref="Flush"/>.</summary>
    void Write(long offset, ReadOnlySpan<byte> data);

    /// <summary>Returns once all writes so far would survive a crash.</summary>
    void Flush();

    /// <summary>Hints that exactly these bytes will be read soon.</summary>
    void Prefetch(long offset, int bytes) { }
}

public static class BlockDevices
{
    public static byte[] Read(this IBlockDevice device, long offset, int bytes)
    {
        CheckRange(device, offset, bytes);
        var buffer = new byte[bytes];
        device.Read(offset, buffer);
        return buffer;
    }

    /// <exception cref="VolumeException">Some of the bytes lie outside the device.</exception>
    internal static void CheckRange(IBlockDevice device, long offset, long bytes)
    {
        var end = offset + bytes;
        if (offset < 0 || end > device.Length)
        {
            throw new VolumeException(
                Refusal.Damaged,
                $"The image is cut short or damaged: it has {device.Length} bytes, "
                    + $"and its file system refers to byte {end - 1}."
            );
        }
    }
}
