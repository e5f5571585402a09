namespace StorageLab.FileSystems.Lfs;

/// <summary>The items in memory, in a ring from the most recently used to the least.</summary>
internal sealed class LruCache
{
    // Item n is link n + 1. Link 0 closes the ring.
    private readonly (int Older, int Newer, short Bytes, bool IsHeld)[] links;
    private long room;

    public LruCache(List<Item> items, long capacityBytes) =>
        (room, links) = (capacityBytes, [default, .. items.Select(item => (0, 0, item.Bytes, false))]);

    /// <summary>Makes the item the most recently used. True if it was there already.</summary>
    public bool Touch(int item)
    {
        var wasHeld = Drop(item);
        ref var link = ref links[item + 1];
        link = (links[0].Older, 0, link.Bytes, true);
        links[links[0].Older].Newer = item + 1;
        links[0].Older = item + 1;
        room -= link.Bytes;
        while (room < 0)
        {
            Drop(links[0].Newer - 1);
        }

        return wasHeld;
    }

    public bool Drop(int item)
    {
        var (older, newer, bytes, isHeld) = links[item + 1];
        if (isHeld)
        {
            (links[older].Newer, links[newer].Older, links[item + 1].IsHeld) = (newer, older, false);
            room += bytes;
        }

        return isHeld;
    }
}
