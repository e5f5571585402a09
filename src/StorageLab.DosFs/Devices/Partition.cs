using System.Buffers.Binary;

namespace StorageLab.DosFs.Devices;

/// <summary>A part of a device, numbered as Linux numbers it.</summary>
public sealed record Partition(IBlockDevice Device, int Number, long Start, long Bytes) : IBlockDevice
{
    internal const int SectorBytes = 512;
    internal const int FirstEntry = 446;

    private const int MaxPartitions = 128;

    public long Length => Math.Clamp(Device.Length - Start, 0, Bytes);

    /// <summary>Those of an MBR, with the logical ones, or of a GPT. None if there is no table.</summary>
    public static List<Partition> Of(IBlockDevice device)
    {
        var found = new List<Partition>();
        var primary = Entries(device, 0);
        if (
            primary.Exists(entry => entry.Type == 0xEE)
            && device.Length >= 2 * SectorBytes
            && device.Read(SectorBytes, SectorBytes) is var header
            && header.AsSpan().StartsWith("EFI PART"u8)
        )
        {
            var table = BitConverter.ToUInt32(header, 72);
            var count = BitConverter.ToUInt32(header, 80);
            var size = BitConverter.ToUInt32(header, 84);
            return
            [
                .. Enumerable
                    .Range(0, (int)Math.Min(count, MaxPartitions))
                    .Select(index =>
                        (Index: index, Bytes: device.Read(((long)table * SectorBytes) + ((long)index * size), 48))
                    )
                    .Select(entry =>
                        (
                            entry.Index,
                            First: BitConverter.ToInt64(entry.Bytes, 32),
                            Last: BitConverter.ToInt64(entry.Bytes, 40)
                        )
                    )
                    .Where(entry => entry.First > 0 && entry.Last >= entry.First && entry.Last < 1L << 50)
                    .Select(entry => new Partition(
                        device,
                        entry.Index + 1,
                        entry.First * SectorBytes,
                        (entry.Last - entry.First + 1) * SectorBytes
                    )),
            ];
        }

        found.AddRange(
            primary
                .Index()
                .Where(it => it.Item is { Type: not 0, IsExtended: false })
                .Select(it => new Partition(device, it.Index + 1, it.Item.Start, it.Item.Bytes))
        );

        // Each table of an extended partition names one logical partition, from its own place, and the next table, from the first one's.
        var first = primary.Find(entry => entry.IsExtended).Start;
        for (
            var (at, number) = (first, 5);
            at > 0 && number < MaxPartitions && Entries(device, at) is [var logical, var next, ..];
            at = next.IsExtended ? first + next.Start : 0
        )
        {
            found.Add(new Partition(device, number++, at + logical.Start, logical.Bytes));
        }

        return found;
    }

    public void Read(long offset, Span<byte> buffer)
    {
        BlockDevices.Check(this, offset, buffer.Length);
        Device.Read(Start + offset, buffer);
    }

    public void Write(long offset, ReadOnlySpan<byte> data)
    {
        BlockDevices.Check(this, offset, data.Length);
        Device.Write(Start + offset, data);
    }

    public void Flush() => Device.Flush();

    public void Prefetch(long offset, int bytes) => Device.Prefetch(Start + offset, bytes);

    private static List<Entry> Entries(IBlockDevice device, long at) =>
        at + SectorBytes <= device.Length && device.Read(at, SectorBytes) is [.., 0x55, 0xAA] sector
            ?
            [
                .. sector[FirstEntry..^2]
                    .Chunk(16)
                    .Select(entry => new Entry(
                        entry[4],
                        (long)BinaryPrimitives.ReadUInt32LittleEndian(entry.AsSpan(8)) * SectorBytes,
                        (long)BinaryPrimitives.ReadUInt32LittleEndian(entry.AsSpan(12)) * SectorBytes
                    )),
            ]
            : [];

    private readonly record struct Entry(byte Type, long Start, long Bytes)
    {
        public bool IsExtended => Type is 0x05 or 0x0F or 0x85;
    }
}
