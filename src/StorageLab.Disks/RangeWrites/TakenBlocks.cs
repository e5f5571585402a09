using System.Runtime.InteropServices;

namespace StorageLab.Disks.RangeWrites;

/// <summary>
/// The blocks that the drive must not choose, each with the epoch of its write. An epoch is the time between two
/// barriers.
/// </summary>
internal sealed class TakenBlocks
{
    private const int WordShift = 6;
    private const int BlocksPerWord = 1 << WordShift;

    // The words form a sparse bitmap, with one bit for each block.
    private readonly Dictionary<long, ulong> words = [];

    // Ordinary writes may overlap, so this counts how often a block has been taken beyond the first time.
    private readonly Dictionary<long, int> extraCounts = [];
    private readonly PriorityQueue<BlockRange, long> rangesByEpoch = new();

    public bool IsFree(long block, int sectors)
    {
        var end = block + sectors;
        var lastWord = WordOf(end - 1);
        for (var word = WordOf(block); word <= lastWord; word++)
        {
            var wordStart = word << WordShift;
            var firstBit = (int)Math.Max(0, block - wordStart);
            var endBit = (int)Math.Min(BlocksPerWord, end - wordStart);
            var mask = (ulong.MaxValue << firstBit) & (ulong.MaxValue >> (BlocksPerWord - endBit));
            if ((words.GetValueOrDefault(word) & mask) != 0)
            {
                return false;
            }
        }

        return true;
    }

    public void Take(BlockRange blocks, long epoch)
    {
        rangesByEpoch.Enqueue(blocks, epoch);
        for (var block = blocks.Start; block < blocks.End; block++)
        {
            ref var bits = ref CollectionsMarshal.GetValueRefOrAddDefault(words, WordOf(block), out _);
            if ((bits & BitOf(block)) != 0)
            {
                ref var extraCount = ref CollectionsMarshal.GetValueRefOrAddDefault(extraCounts, block, out _);
                extraCount++;
            }

            bits |= BitOf(block);
        }
    }

    /// <summary>Releases the blocks that were taken in earlier epochs than this one.</summary>
    public void ForgetBefore(long epoch)
    {
        while (rangesByEpoch.TryPeek(out var blocks, out var oldestEpoch) && oldestEpoch < epoch)
        {
            rangesByEpoch.Dequeue();
            for (var block = blocks.Start; block < blocks.End; block++)
            {
                Release(block);
            }
        }
    }

    private static long WordOf(long block) => block >> WordShift;

    private static ulong BitOf(long block) => 1UL << (int)(block & (BlocksPerWord - 1));

    private void Release(long block)
    {
        if (extraCounts.Remove(block, out var extraCount))
        {
            if (extraCount > 1)
            {
                extraCounts[block] = extraCount - 1;
            }

            return;
        }

        var word = WordOf(block);
        var remainingBits = words[word] & ~BitOf(block);
        if (remainingBits == 0)
        {
            words.Remove(word);
        }
        else
        {
            words[word] = remainingBits;
        }
    }
}
