using System.IO.Compression;

namespace StorageLab.DosFs.Iso;

/// <summary>A file that zisofs has compressed: a header, a table of where each block starts, and the blocks, each deflated alone. An empty block is all zeros.</summary>
internal sealed class Zisofs
{
    private readonly Node file;
    private readonly Action<long, Span<byte>> readStored;
    private readonly int tableOffset;
    private readonly int blockBytes;
    private (long Index, byte[] Bytes) latest = (-1, []);

    public Zisofs(Node file, Action<long, Span<byte>> readStored)
    {
        this.file = file;
        this.readStored = readStored;
        var header = new byte[16];
        readStored(0, header);
        (tableOffset, blockBytes) =
            header.AsSpan().StartsWith(Magic)
            && BitConverter.ToUInt32(header, 8) == file.Size
            && header[13] is >= 15 and <= 17
                ? (4 * header[12], 1 << header[13])
                : throw Damaged();
    }

    public static ReadOnlySpan<byte> Magic => [0x37, 0xE4, 0x53, 0x96, 0xC9, 0xDB, 0xD6, 0x07];

    /// <summary>The bytes lie within the file.</summary>
    public void Read(long offset, Span<byte> buffer)
    {
        for (int done = 0, count; done < buffer.Length; done += count)
        {
            var (index, within) = Math.DivRem(offset + done, blockBytes);
            latest = latest.Index == index ? latest : (index, Unpack(index));
            count = (int)Math.Min(buffer.Length - done, blockBytes - within);
            latest.Bytes.AsSpan((int)within, count).CopyTo(buffer[done..]);
        }

        // A finished file holds no memory.
        latest = offset + buffer.Length == file.Size ? (-1, []) : latest;
    }

    private byte[] Unpack(long index)
    {
        var ends = new byte[8];
        var block = new byte[Math.Min(blockBytes, file.Size - (index * blockBytes))];
        readStored(tableOffset + (4 * index), ends);
        var start = (long)BitConverter.ToUInt32(ends);
        var end = (long)BitConverter.ToUInt32(ends, 4);
        var packed = new byte[
            end - start is >= 0 and var length && length <= 2 * blockBytes ? length : throw Damaged()
        ];
        readStored(start, packed);
        try
        {
            // Reading past the block makes the decoder compare its checksum.
            using var inflater = new ZLibStream(new MemoryStream(packed), CompressionMode.Decompress);
            inflater.ReadExactly(block, 0, packed.Length == 0 ? 0 : block.Length);
            return packed.Length == 0 || inflater.ReadByte() < 0 ? block : throw Damaged();
        }
        catch (Exception cause) when (cause is InvalidDataException or IOException)
        {
            throw Damaged();
        }
    }

    private VolumeException Damaged() =>
        VolumeException.At(file, Refusal.Damaged, "is damaged: its compressed data cannot be unpacked");
}
