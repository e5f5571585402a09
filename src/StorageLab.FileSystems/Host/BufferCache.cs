using System.Runtime.InteropServices;

namespace StorageLab.FileSystems.Host;

/// <summary>A block of a file, by the file's serial number and its place in it. Owner 0 is the device itself, whose blocks hold the metadata.</summary>
internal readonly record struct BufferKey(int Owner, int Block);

/// <summary>Which blocks are in memory. The least recently used clean block makes room; a dirty one stays until it has been written.</summary>
internal sealed class BufferCache(int capacity)
{
    private readonly Dictionary<BufferKey, int> slots = [];

    // The clean blocks form a ring, which slot 0 closes. Unused slots are chained through Older.
    private Buffer[] buffers = new Buffer[64];
    private int used = 1;
    private int unused;

    public int DirtyBlocks { get; private set; }

    public bool Holds(BufferKey key) => slots.ContainsKey(key);

    public bool IsDirty(BufferKey key) => slots.TryGetValue(key, out var slot) && buffers[slot].IsDirty;

    /// <summary>Makes the block the most recently used. <paramref name="ticket"/> is that of the read which brought it, and may still be under way.</summary>
    public bool TryUse(BufferKey key, out long ticket)
    {
        var isHeld = slots.TryGetValue(key, out var slot);
        if (isHeld && !buffers[slot].IsDirty)
        {
            Unlink(slot);
            Link(slot);
        }

        ticket = buffers[slot].Ticket;
        return isHeld;
    }

    /// <summary>Adds the block, or changes its state. Returns whether it was dirty before.</summary>
    public bool Put(BufferKey key, bool isDirty, long ticket = HostDisk.NoTicket)
    {
        ref var found = ref CollectionsMarshal.GetValueRefOrAddDefault(slots, key, out var isHeld);
        var slot = isHeld ? found : found = NewSlot();
        var wasDirty = isHeld && Release(slot);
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
            Link(slot);
        }

        while (slots.Count > capacity && buffers[0].Newer != 0)
        {
            Drop(buffers[buffers[0].Newer].Key);
        }

        return wasDirty;
    }

    public void Drop(BufferKey key)
    {
        if (slots.Remove(key, out var slot))
        {
            Release(slot);
            (buffers[slot].Older, unused) = (unused, slot);
        }
    }

    /// <summary>No block may be dirty.</summary>
    public void Clear()
    {
        slots.Clear();
        (buffers[0], used, unused) = (default, 1, 0);
    }

    private int NewSlot()
    {
        if (unused != 0)
        {
            (var slot, unused) = (unused, buffers[unused].Older);
            return slot;
        }

        if (used == buffers.Length)
        {
            Array.Resize(ref buffers, 2 * used);
        }

        return used++;
    }

    private bool Release(int slot)
    {
        if (buffers[slot].IsDirty)
        {
            DirtyBlocks--;
            return true;
        }

        Unlink(slot);
        return false;
    }

    private void Unlink(int slot) =>
        (buffers[buffers[slot].Older].Newer, buffers[buffers[slot].Newer].Older) = (
            buffers[slot].Newer,
            buffers[slot].Older
        );

    private void Link(int slot)
    {
        (buffers[slot].Older, buffers[slot].Newer) = (buffers[0].Older, 0);
        buffers[buffers[0].Older].Newer = slot;
        buffers[0].Older = slot;
    }

    private record struct Buffer(BufferKey Key, bool IsDirty, long Ticket, int Older, int Newer);
}
