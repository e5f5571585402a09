using StorageLab.Core;
using StorageLab.FileSystems.Host;

namespace StorageLab.FileSystems.Groups;

/// <summary>Reads and writes of files' contents, through the cache.</summary>
internal sealed class FileData(Volume volume, BlockMapper mapper, WriteBack writeBack)
{
    private readonly int blockBytes = volume.Layout.BlockBytes;

    /// <summary>Whether new blocks get their addresses only when they are written out.</summary>
    public bool Delays { get; set; } = volume.Options.Allocation != AllocationMode.AtOnce;

    public void Read(Inode file, long offset, long bytes)
    {
        var end = BlocksFor(Math.Min(file.Bytes, offset + bytes));
        for (var block = (int)Math.Min(end, offset / blockBytes); block < end && offset < file.Bytes; block++)
        {
            var isSequential = block == file.NextRead;
            if (!volume.Cache.TryUse(new BufferKey(file.Serial, block), out var ticket))
            {
                ticket = Fetch(file, block, isSequential && volume.Options.ReadsAhead ? BlocksFor(file.Bytes) : end);
            }

            // On entering a cluster, a sequential reader has the one after it fetched.
            if (
                isSequential
                && volume.Options.ReadsAhead
                && ticket != HostDisk.NoTicket
                && (block == 0 || !IsFrom(ticket, file, block - 1))
            )
            {
                var next = block + 1;
                while (IsFrom(ticket, file, next))
                {
                    next++;
                }

                Fetch(file, next, BlocksFor(file.Bytes));
            }

            volume.Queue.Wait(ticket);
            file.NextRead = block + 1;
        }
    }

    public void Write(Inode file, long offset, long bytes)
    {
        var end = offset + bytes;
        var whole = volume.Layout.FragmentsPerBlock;
        for (
            var block = (int)(Checked(end) > offset ? offset / blockBytes : BlocksFor(end));
            block < BlocksFor(end);
            block++
        )
        {
            var start = (long)block * blockBytes;
            var stop = Math.Min(end, (block + 1L) * blockBytes);
            if (start < file.Bytes && (offset > start || stop < Math.Min(file.Bytes, start + blockBytes)))
            {
                Load(file, block);
            }

            file.Bytes = Math.Max(file.Bytes, stop);
            var fragments =
                block < GroupLayout.DirectBlocks
                    ? (int)
                        Math.Min(
                            whole,
                            (file.Bytes - start + volume.Layout.FragmentBytes - 1) / volume.Layout.FragmentBytes
                        )
                    : whole;
            GrowTail(file, block, fragments);
            if (mapper.Find(file, block) == Inode.Hole)
            {
                Allocate(file, block, fragments);
            }

            writeBack.Change(file, block, isFilled: stop == start + blockBytes);
            volume.ChangeInode(file);
            writeBack.StartIfDue();
        }
    }

    public void Truncate(Inode file, long bytes)
    {
        mapper.FreeFrom(file, BlocksFor(Checked(bytes)));
        if (bytes > file.Bytes)
        {
            GrowTail(file, BlocksFor(bytes) - 1, volume.Layout.FragmentsPerBlock);
        }

        file.Bytes = bytes;
        volume.ChangeInode(file);
    }

    private long Checked(long bytes) =>
        bytes / blockBytes < 1 << 30
            ? bytes
            : throw new InputException(
                $"A file reaches {Core.Text.NumberText.Bytes(bytes)}, beyond what the file system can address. Check the unit of the offsets."
            );

    private int BlocksFor(long bytes) => (int)((bytes + blockBytes - 1) / blockBytes);

    private bool IsFrom(long ticket, Inode file, int block) =>
        volume.Cache.TryUse(new BufferKey(file.Serial, block), out var its) && its == ticket;

    // Only the last block may be fragments.
    private void GrowTail(Inode file, int lastBlock, int fragments)
    {
        var tail = file.Tail.Block;
        var wanted = file.Tail.Block == lastBlock ? fragments : volume.Layout.FragmentsPerBlock;
        if (tail >= 0 && tail <= lastBlock && wanted > file.Tail.Fragments)
        {
            Load(file, tail);
            mapper.GrowTail(file, wanted);
            writeBack.Change(file, tail, isFilled: false);
        }
    }

    private void Allocate(Inode file, int block, int fragments)
    {
        if (!Delays)
        {
            mapper.Allocate(file, block, fragments);
            return;
        }

        volume.Space.NeedBlock();
        volume.Space.PromisedBlocks++;
        file.Blocks[block] = Inode.Delayed;
    }

    private void Load(Inode file, int block) =>
        volume.Queue.Wait(
            volume.Cache.TryUse(new BufferKey(file.Serial, block), out var ticket)
                ? ticket
                : Fetch(file, block, block + 1)
        );

    // Starts one read of the blocks from the first on that lie in a row and are not cached.
    private long Fetch(Inode file, int first, int end)
    {
        if (
            first >= end
            || volume.Cache.Holds(new BufferKey(file.Serial, first))
            || mapper.Find(file, first) is not (>= 0 and var address)
        )
        {
            return HostDisk.NoTicket;
        }

        var blocks = 1;
        var fragments = mapper.FragmentsOf(file, first);
        while (
            first + blocks < end
            && blocks < volume.ClusterBlocks
            && file.Blocks[first + blocks] == address + fragments
            && !volume.Cache.Holds(new BufferKey(file.Serial, first + blocks))
        )
        {
            fragments += mapper.FragmentsOf(file, first + blocks++);
        }

        var ticket = volume.Start(address, fragments, isWrite: false);
        for (var block = first; block < first + blocks; block++)
        {
            volume.Cache.Put(new BufferKey(file.Serial, block), isDirty: false, ticket);
        }

        return ticket;
    }
}
