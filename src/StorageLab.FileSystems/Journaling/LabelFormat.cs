using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace StorageLab.FileSystems.Journaling;

/// <summary>What a label says of the blocks that follow it.</summary>
/// <param name="Sequence">The number of the write. A later write has a higher one.</param>
/// <param name="FirstBlock">The journal's number for the first block.</param>
internal readonly record struct LabelHeader(long Sequence, long FirstBlock, long Blocks);

/// <summary>The label of one sector that starts each write in a <see cref="WriteAheadRegion"/>.</summary>
/// <remarks>
/// It consists of 64-bit words: a checksum of the rest of the label, a <see cref="LabelHeader"/>, and a checksum of
/// each block. All checksums are seeded with the secret, so that no logged content can pass for a label.
/// </remarks>
internal sealed class LabelFormat(int sectorBytes, long secret)
{
    private const int ChecksumWord = 0;
    private const int SequenceWord = 1;
    private const int FirstBlockWord = 2;
    private const int BlocksWord = 3;
    private const int FirstBlockChecksumWord = 4;

    /// <summary>The greatest number of blocks under one label.</summary>
    public int MaxBlocks { get; } = Math.Min(64, (sectorBytes / sizeof(long)) - FirstBlockChecksumWord);

    /// <summary>Fills a sector with the label for this data.</summary>
    public void Write(Span<byte> label, long sequence, int firstBlock, ReadOnlySpan<byte> data)
    {
        var blocks = data.Length / Journal.BlockBytes;
        var words = MemoryMarshal.Cast<byte, long>(label);
        words.Clear();
        words[SequenceWord] = sequence;
        words[FirstBlockWord] = firstBlock;
        words[BlocksWord] = blocks;
        for (var index = 0; index < blocks; index++)
        {
            var block = data.Slice(index * Journal.BlockBytes, Journal.BlockBytes);
            words[FirstBlockChecksumWord + index] = BlockChecksum(block, sequence);
        }

        words[ChecksumWord] = LabelChecksum(label);
    }

    /// <summary>Returns what the sector says, or null if it is not an intact label.</summary>
    public LabelHeader? Read(ReadOnlySpan<byte> sector)
    {
        var words = MemoryMarshal.Cast<byte, long>(sector);
        var header = new LabelHeader(words[SequenceWord], words[FirstBlockWord], words[BlocksWord]);
        var isPlausible = header is { Sequence: > 0, FirstBlock: >= 0, Blocks: > 0 } && header.Blocks <= MaxBlocks;
        return isPlausible && words[ChecksumWord] == LabelChecksum(sector) ? header : null;
    }

    /// <summary>Whether the block is the one that was written at this index after the label.</summary>
    public bool IsBlockIntact(ReadOnlySpan<byte> label, int index, ReadOnlySpan<byte> block)
    {
        var words = MemoryMarshal.Cast<byte, long>(label);
        return words[FirstBlockChecksumWord + index] == BlockChecksum(block, words[SequenceWord]);
    }

    private long LabelChecksum(ReadOnlySpan<byte> label) => (long)XxHash3.HashToUInt64(label[sizeof(long)..], secret);

    private long BlockChecksum(ReadOnlySpan<byte> block, long sequence) =>
        (long)XxHash3.HashToUInt64(block, secret ^ sequence);
}
