using System.IO.Compression;

namespace StorageLab.DosFs.Iso;

/// <summary>
/// Reads a file that zisofs has compressed. The file holds a header, a table of where each block starts, and the
/// blocks, each deflated on its own. An empty block stands for zeros.
/// </summary>
internal sealed class Zisofs
{
    private const int HeaderBytes = 16;
    private const int SizeOffset = 8;
    private const int HeaderWordsOffset = 12;
    private const int BlockShiftOffset = 13;

    // A block has 32, 64 or 128 KiB.
    private const int MinBlockShift = 15;
    private const int MaxBlockShift = 17;

    private readonly IsoNode file;
    private readonly int tableOffset;
    private readonly int blockBytes;

    // The block that was unpacked last is kept for the next read.
    private long cachedIndex = -1;
    private byte[] cachedBlock = [];

    public Zisofs(IsoNode file)
    {
        this.file = file;
        var header = new byte[HeaderBytes];
        file.ReadStored(0, header);
        var blockShift = header[BlockShiftOffset];
        var hasFilesSize = BitConverter.ToUInt32(header, SizeOffset) == file.Size;
        if (!header.AsSpan().StartsWith(Magic) || !hasFilesSize || blockShift is < MinBlockShift or > MaxBlockShift)
        {
            throw CreateDamageError();
        }

        tableOffset = header[HeaderWordsOffset] * sizeof(uint);
        blockBytes = 1 << blockShift;
    }

    public static ReadOnlySpan<byte> Magic => [0x37, 0xE4, 0x53, 0x96, 0xC9, 0xDB, 0xD6, 0x07];

    /// <summary>Fills the buffer with unpacked bytes, which must all lie within the file.</summary>
    public void Read(long offset, Span<byte> buffer)
    {
        var done = 0;
        while (done < buffer.Length)
        {
            var (index, within) = Math.DivRem(offset + done, blockBytes);
            if (index != cachedIndex)
            {
                cachedBlock = ReadBlock(index);
                cachedIndex = index;
            }

            var count = (int)Math.Min(buffer.Length - done, blockBytes - within);
            cachedBlock.AsSpan((int)within, count).CopyTo(buffer[done..]);
            done += count;
        }

        // A file that has been read to its end holds no memory.
        if (offset + buffer.Length == file.Size)
        {
            cachedIndex = -1;
            cachedBlock = [];
        }
    }

    private byte[] ReadBlock(long index)
    {
        var block = new byte[Math.Min(blockBytes, file.Size - (index * blockBytes))];
        var packed = ReadPackedBlock(index);
        if (packed.Length > 0)
        {
            Inflate(packed, block);
        }

        return block;
    }

    // A block ends where the table says that the next one starts.
    private byte[] ReadPackedBlock(long index)
    {
        var pointers = new byte[2 * sizeof(uint)];
        file.ReadStored(tableOffset + (index * sizeof(uint)), pointers);
        long start = BitConverter.ToUInt32(pointers);
        long end = BitConverter.ToUInt32(pointers, sizeof(uint));
        if (end < start || end - start > 2 * blockBytes)
        {
            throw CreateDamageError();
        }

        var packed = new byte[end - start];
        file.ReadStored(start, packed);
        return packed;
    }

    private void Inflate(byte[] packed, byte[] block)
    {
        try
        {
            using var inflater = new ZLibStream(new MemoryStream(packed), CompressionMode.Decompress);
            inflater.ReadExactly(block);

            // Reading past the block makes the decoder compare its checksum.
            if (inflater.ReadByte() >= 0)
            {
                throw CreateDamageError();
            }
        }
        catch (Exception cause) when (cause is InvalidDataException or IOException)
        {
            throw CreateDamageError();
        }
    }

    private VolumeException CreateDamageError() =>
        VolumeException.At(file, Refusal.Damaged, "is damaged: its compressed data cannot be unpacked");
}
