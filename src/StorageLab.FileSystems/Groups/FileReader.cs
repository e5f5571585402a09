using StorageLab.FileSystems.Host;

namespace StorageLab.FileSystems.Groups;

/// <summary>Reads files' contents through the cache, a cluster at a time, and ahead of a sequential reader.</summary>
internal sealed class FileReader(Volume volume, BlockMapper mapper)
{
    private readonly GroupLayout layout = volume.Layout;

    public void Read(Inode file, long offset, long bytes)
    {
        if (offset >= file.Bytes)
        {
            return;
        }

        var end = layout.BlocksFor(Math.Min(file.Bytes, offset + bytes));
        var first = (int)Math.Min(end, offset / layout.BlockBytes);
        for (var block = first; block < end; block++)
        {
            if (volume.Options.ReadsAhead && block == file.NextSequentialBlock)
            {
                LoadAndReadAhead(file, block);
            }
            else
            {
                Load(file, block, end);
            }

            file.NextSequentialBlock = block + 1;
        }
    }

    /// <summary>
    /// Waits until the block is in the cache. If it has to be read, the blocks after it up to <paramref name="end"/>
    /// may come with it.
    /// </summary>
    public void Load(Inode file, int block, int end) => volume.Queue.Wait(UseOrFetch(file, block, end));

    private void LoadAndReadAhead(Inode file, int block)
    {
        var fileEnd = layout.BlocksFor(file.Bytes);
        var ticket = UseOrFetch(file, block, fileEnd);

        // When a sequential reader enters a cluster, the cluster after it is fetched.
        if (ticket != HostDisk.NoTicket && StartsCluster(file, block, ticket))
        {
            var nextCluster = block + 1;
            while (WasFetchedBy(ticket, file, nextCluster))
            {
                nextCluster++;
            }

            Fetch(file, nextCluster, fileEnd);
        }

        volume.Queue.Wait(ticket);
    }

    private bool StartsCluster(Inode file, int block, long ticket) =>
        block == 0 || !WasFetchedBy(ticket, file, block - 1);

    /// <summary>Whether the block is cached, and came with this read. Asking counts as a use of the block.</summary>
    private bool WasFetchedBy(long ticket, Inode file, int block) =>
        volume.Cache.TryUse(file.KeyOf(block), out var blockTicket) && blockTicket == ticket;

    /// <summary>Returns the ticket of the read that brings the block, after starting one if it is not cached.</summary>
    private long UseOrFetch(Inode file, int block, int end)
    {
        if (volume.Cache.TryUse(file.KeyOf(block), out var ticket))
        {
            return ticket;
        }

        return Fetch(file, block, end);
    }

    /// <summary>
    /// Starts one read of the blocks from <paramref name="first"/> on that lie in a row and are not cached. Returns its
    /// ticket, or <see cref="HostDisk.NoTicket"/> if there is nothing to read.
    /// </summary>
    private long Fetch(Inode file, int first, int end)
    {
        if (first >= end || volume.Cache.Contains(file.KeyOf(first)))
        {
            return HostDisk.NoTicket;
        }

        var address = mapper.LookUp(file, first);
        if (address < 0)
        {
            return HostDisk.NoTicket;
        }

        var fragments = mapper.FragmentsOf(file, first);
        var next = first + 1;
        while (next < end && next - first < volume.ClusterBlocks && IsUncachedAt(file, next, address + fragments))
        {
            fragments += mapper.FragmentsOf(file, next);
            next++;
        }

        var ticket = volume.StartRequest(address, fragments, isWrite: false);
        for (var block = first; block < next; block++)
        {
            volume.Cache.Put(file.KeyOf(block), isDirty: false, ticket);
        }

        return ticket;
    }

    private bool IsUncachedAt(Inode file, int block, int address) =>
        file.Addresses[block] == address && !volume.Cache.Contains(file.KeyOf(block));
}
