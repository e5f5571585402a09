namespace StorageLab.DosFs.Devices;

/// <summary>A part of a device, numbered as Linux numbers it.</summary>
public sealed record Partition(IBlockDevice Device, int Number, long Start, long Bytes) : IBlockDevice
{
    internal const int SectorBytes = 512;

    /// <summary>The two bytes that end a partition table, a boot sector and FAT32's information sector.</summary>
    internal static ReadOnlySpan<byte> SectorSignature => [0x55, 0xAA];

    /// <summary>The bytes of the partition that the device really has. An image may have been cut short.</summary>
    public long Length => Math.Clamp(Device.Length - Start, 0, Bytes);

    /// <summary>
    /// Lists the partitions of a GPT, or of an MBR with its logical ones. The list is empty if there is no table.
    /// </summary>
    public static List<Partition> Of(IBlockDevice device) => PartitionTable.Read(device);

    public void Read(long offset, Span<byte> buffer)
    {
        BlockDevices.CheckRange(this, offset, buffer.Length);
        Device.Read(Start + offset, buffer);
    }

    public void Write(long offset, ReadOnlySpan<byte> data)
    {
        BlockDevices.CheckRange(this, offset, data.Length);
        Device.Write(Start + offset, data);
    }

    public void Flush() => Device.Flush();

    public void Prefetch(long offset, int bytes) => Device.Prefetch(Start + offset, bytes);
}
