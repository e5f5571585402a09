using System.Runtime.InteropServices;

namespace StorageLab.FileSystems.Host;

/// <summary>Identifies a block in the cache.</summary>
/// <param name="Owner">The file's serial number, or 0 for the device itself, whose blocks hold the metadata.</param>
/// <param name="Block">The block's number in the file, or its address on the device.</param>
internal readonly record struct BufferKey(int Owner, int Block)
{
    public static BufferKey ForMetadata(int address) => new(0, address);
}

/// <summary>
/// Tracks which blocks are in memory. The least recently used clean block is evicted to make room. A dirty block stays
/// until it has been written.
/// </summary>
internal sealed class BufferCache(int capacity)
{
    // This slot holds no block. It closes the ring of clean blocks: its Older is the most recently used one, and its
    // Newer the least. It also ends the list of free slots, which are chained through Older.
    private const int Sentinel = 0;

    private readonly Dictionary<BufferKey, int> slots = [];
    private Buffer[] buffers = new Buffer[64];
    private int firstFreeSlot = Sentinel;
    private int firstUntouchedSlot = Sentinel + 1;

    public int DirtyBlocks { get; private set; }

    public bool Contains(BufferKey key) => slots.ContainsKey(key);

    public bool IsDirty(BufferKey key) => slots.TryGetValue(key, out var slot) && buffers[slot].IsDirty;

    /// <summary>Makes the block the most recently used. Returns false if it is not in the cache.</summary>
    /// <param name="ticket">The ticket of the read that brought the block in, which may still be under way.</param>
    public bool TryUse(BufferKey key, out long ticket)
    {
        if (!slots.TryGetValue(key, out var slot))
        {
            ticket = HostDisk.NoTicket;
            return false;
        }

        if (!buffers[slot].IsDirty)
        {
            Unlink(slot);
            LinkAsNewest(slot);
        }

        ticket = buffers[slot].Ticket;
        return true;
    }

    /// <summary>Adds the block, or changes its state. Returns whether it was dirty before.</summary>
    public bool Put(BufferKey key, bool isDirty, long ticket = HostDisk.NoTicket)
    {
        ref var slot = ref CollectionsMarshal.GetValueRefOrAddDefault(slots, key, out var isCached);
        var wasDirty = isCached && buffers[slot].IsDirty;
        if (isCached)
        {
            Detach(slot);
        }
        else
        {
            slot = AllocateSlot();
        }

        buffers[slot] = new Buffer
        {
            Key = key,
            IsDirty = isDirty,
            Ticket = ticket,
        };
        if (isDirty)
        {
            DirtyBlocks++;
        }
        else
        {
            LinkAsNewest(slot);
        }

        EvictExcess();
        return wasDirty;
    }

    public void Drop(BufferKey key)
    {
        if (slots.Remove(key, out var slot))
        {
            Detach(slot);
            buffers[slot].Older = firstFreeSlot;
            firstFreeSlot = slot;
        }
    }

    /// <summary>Forgets every block. None may be dirty.</summary>
    public void Clear()
    {
        slots.Clear();
        buffers[Sentinel] = default;
        firstFreeSlot = Sentinel;
        firstUntouchedSlot = Sentinel + 1;
    }

    private void EvictExcess()
    {
        while (slots.Count > capacity && buffers[Sentinel].Newer != Sentinel)
        {
            var oldest = buffers[Sentinel].Newer;
            Drop(buffers[oldest].Key);
        }
    }

    private int AllocateSlot()
    {
        if (firstFreeSlot != Sentinel)
        {
            var reused = firstFreeSlot;
            firstFreeSlot = buffers[reused].Older;
            return reused;
        }

        var slot = firstUntouchedSlot;
        firstUntouchedSlot++;
        if (slot == buffers.Length)
        {
            Array.Resize(ref buffers, 2 * buffers.Length);
        }

        return slot;
    }

    /// <summary>Takes a block out of the count of dirty blocks, or out of the ring of clean ones.</summary>
    private void Detach(int slot)
    {
        if (buffers[slot].IsDirty)
        {
            DirtyBlocks--;
        }
        else
        {
            Unlink(slot);
        }
    }

    private void Unlink(int slot)
    {
        var older = buffers[slot].Older;
        var newer = buffers[slot].Newer;
        buffers[older].Newer = newer;
        buffers[newer].Older = older;
    }

    private void LinkAsNewest(int slot)
    {
        var previousNewest = buffers[Sentinel].Older;
        buffers[slot].Older = previousNewest;
        buffers[slot].Newer = Sentinel;
        buffers[previousNewest].Newer = slot;
        buffers[Sentinel].Older = slot;
    }

    private record struct Buffer(BufferKey Key, bool IsDirty, long Ticket, int Older, int Newer);
}
