namespace StorageLab.FileSystems.Lfs;

/// <summary>Tracks which items are in memory. The least recently used one is evicted to make room.</summary>
internal sealed class LruCache
{
    // The cached items form a ring, in which item n is link n + 1. This link closes it: its Older is the most recently
    // used item, and its Newer the least.
    private const int Sentinel = 0;

    private readonly Link[] links;
    private long freeBytes;

    public LruCache(List<Item> items, long capacityBytes)
    {
        freeBytes = capacityBytes;
        links = new Link[items.Count + 1];
        for (var item = 0; item < items.Count; item++)
        {
            links[item + 1].Bytes = items[item].Bytes;
        }
    }

    /// <summary>Makes the item the most recently used. Returns whether it was in the cache already.</summary>
    public bool Touch(int item)
    {
        var wasCached = Drop(item);

        var index = item + 1;
        var previousNewest = links[Sentinel].Older;
        ref var link = ref links[index];
        link.Older = previousNewest;
        link.Newer = Sentinel;
        link.IsCached = true;
        links[previousNewest].Newer = index;
        links[Sentinel].Older = index;
        freeBytes -= link.Bytes;

        while (freeBytes < 0)
        {
            var oldestItem = links[Sentinel].Newer - 1;
            Drop(oldestItem);
        }

        return wasCached;
    }

    /// <summary>Removes the item. Returns whether it was in the cache.</summary>
    public bool Drop(int item)
    {
        ref var link = ref links[item + 1];
        if (!link.IsCached)
        {
            return false;
        }

        links[link.Older].Newer = link.Newer;
        links[link.Newer].Older = link.Older;
        link.IsCached = false;
        freeBytes += link.Bytes;
        return true;
    }

    private struct Link
    {
        public int Older;
        public int Newer;
        public short Bytes;
        public bool IsCached;
    }
}
