using System.Runtime.InteropServices;

namespace StorageLab.Disks.RangeWrites;

/// <summary>The blocks that the drive must not choose, each with the epoch of its write. An epoch is the time between two barriers.</summary>
internal sealed class TakenBlocks
{
    // A bitmap, 64 blocks a word. Fixed writes may overlap, so each block also has a count.
    private readonly Dictionary<long, ulong> words = [];
    private readonly Dictionary<long, int> extraCounts = [];
    private readonly PriorityQueue<BlockRange, long> byEpoch = new();

    public bool IsFree(long block, int sectors)
    {
        for (var word = block >> 6; word <= (block + sectors - 1) >> 6; word++)
        {
            var from = (int)Math.Max(0, block - (word << 6));
            var to = (int)Math.Min(64, block + sectors - (word << 6));
            if ((words.GetValueOrDefault(word) & (ulong.MaxValue << from) & (ulong.MaxValue >> (64 - to))) != 0)
            {
                return false;
            }
        }

        return true;
    }

    public void Take(BlockRange blocks, long epoch)
    {
        byEpoch.Enqueue(blocks, epoch);
        for (var block = blocks.Start; block < blocks.End; block++)
        {
            ref var word = ref CollectionsMarshal.GetValueRefOrAddDefault(words, block >> 6, out _);
            if ((word & (1UL << (int)(block & 63))) != 0)
            {
                CollectionsMarshal.GetValueRefOrAddDefault(extraCounts, block, out _)++;
            }

            word |= 1UL << (int)(block & 63);
        }
    }

    public void ForgetBefore(long epoch)
    {
        while (byEpoch.TryPeek(out var blocks, out var oldest) && oldest < epoch)
        {
            byEpoch.Dequeue();
            for (var block = blocks.Start; block < blocks.End; block++)
            {
                if (extraCounts.Remove(block, out var extra))
                {
                    if (extra > 1)
                    {
                        extraCounts[block] = extra - 1;
                    }
                }
                else if ((words[block >> 6] &= ~(1UL << (int)(block & 63))) == 0)
                {
                    words.Remove(block >> 6);
                }
            }
        }
    }
}
