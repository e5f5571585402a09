using StorageLab.Core.Statistics;
using StorageLab.FileSystems.Host;

namespace StorageLab.Tests.FileSystems;

public sealed class BufferCacheTests
{
    private const int Capacity = 8;

    private readonly BufferCache cache = new(Capacity);

    // The cache is compared with this model, which lists the clean blocks from the least recently used on.
    private readonly List<int> clean = [];
    private readonly HashSet<int> dirty = [];

    [Fact]
    public void The_cache_drops_the_least_recently_used_clean_block_and_never_a_dirty_one()
    {
        var random = new RandomSource(1, "cache");
        for (var step = 0; step < 5000; step++)
        {
            var block = random.NextInt(20);
            var action = random.NextInt(5);
            if (action < 2)
            {
                UseAndCompare(block);
            }
            else
            {
                PutAndCompare(block, isDirty: action == 2);
            }
        }
    }

    private void UseAndCompare(int block)
    {
        var wasClean = clean.Remove(block);
        if (wasClean)
        {
            clean.Add(block);
        }

        var isCached = cache.TryUse(new BufferKey(1, block), out _);

        Assert.Equal(wasClean || dirty.Contains(block), isCached);
    }

    private void PutAndCompare(int block, bool isDirty)
    {
        clean.Remove(block);
        var expectedWasDirty = dirty.Remove(block);
        if (isDirty)
        {
            dirty.Add(block);
        }
        else
        {
            clean.Add(block);
        }

        var excess = clean.Count + dirty.Count - Capacity;
        clean.RemoveRange(0, Math.Clamp(excess, 0, clean.Count));

        var wasDirty = cache.Put(new BufferKey(1, block), isDirty);

        Assert.Equal(expectedWasDirty, wasDirty);
        Assert.Equal(dirty.Count, cache.DirtyBlocks);
    }
}
