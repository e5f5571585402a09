using StorageLab.FileSystems.Host;

namespace StorageLab.FileSystems.Groups;

/// <summary>A mounted partition: its free space, its cache, and the way to its drive. Metadata is read, changed and written here, a block at a time.</summary>
internal sealed class Volume(HostDisk queue, GroupLayout layout, AllocationPolicy policy, MountOptions options)
{
    private readonly int sectorsPerFragment = layout.FragmentBytes / queue.Geometry.SectorBytes;

    public HostDisk Queue => queue;

    public GroupLayout Layout => layout;

    public AllocationPolicy Policy => policy;

    public MountOptions Options => options;

    public GroupSpace Space { get; } = new(layout);

    public BufferCache Cache { get; } = new((int)Math.Clamp(options.CacheBytes / layout.BlockBytes, 16, int.MaxValue));

    public int ClusterBlocks { get; } = Math.Max(1, options.ClusterBytes / layout.BlockBytes);

    /// <summary>May also name blocks that have since been written out or freed.</summary>
    public List<int> DirtyMetadata { get; } = [];

    /// <summary>Told the address of every block that changes, for a journal.</summary>
    public Action<int>? OnChange { get; set; }

    public long SectorOf(int address) => layout.FirstSector + ((long)address * sectorsPerFragment);

    public int AddressOf(long sector) => (int)((sector - layout.FirstSector) / sectorsPerFragment);

    public int SectorsOf(int fragments) => fragments * sectorsPerFragment;

    public long Start(int address, int fragments, bool isWrite) =>
        queue.Start(SectorOf(address), SectorsOf(fragments), isWrite);

    public void ReadMetadata(int address)
    {
        if (!Cache.TryUse(new BufferKey(0, address), out _))
        {
            queue.Wait(Start(address, layout.FragmentsPerBlock, isWrite: false));
            Cache.Put(new BufferKey(0, address), isDirty: false);
        }
    }

    /// <summary>A new block is not read first. With <paramref name="isOrdered"/>, a file system of synchronous names waits until it is written.</summary>
    public void ChangeMetadata(int address, bool isNew = false, bool isOrdered = false)
    {
        if (!isNew)
        {
            ReadMetadata(address);
        }

        var waits = isOrdered && options.SynchronousNames;
        if (!Cache.Put(new BufferKey(0, address), isDirty: !waits) && !waits)
        {
            DirtyMetadata.Add(address);
        }

        queue.Wait(waits ? Start(address, layout.FragmentsPerBlock, isWrite: true) : HostDisk.NoTicket);
        OnChange?.Invoke(address);
    }

    public void ChangeInode(Inode inode, bool isOrdered = false) =>
        ChangeMetadata(layout.InodeAddress(inode.Number), isOrdered: isOrdered);

    public void ChangeBitmap(int group, bool ofInodes = false)
    {
        ChangeMetadata(layout.BitmapAddress(group, ofInodes));

        // The summaries stay in memory for as long as the file system is mounted.
        ChangeMetadata(layout.SummaryAddress, isNew: true);
    }

    /// <summary>Returns the address of a whole block near the goal.</summary>
    public int Allocate(int goal)
    {
        Space.NeedBlock();
        var block = Space.Take(policy.FreeBlock(Space, Math.Min(goal, layout.Blocks - 1)));
        ChangeBitmap(block / layout.GroupBlocks);
        return block * layout.FragmentsPerBlock;
    }

    public void Free(int address, int fragments)
    {
        Space.Free(address, fragments);
        Cache.Drop(new BufferKey(0, address));
        ChangeBitmap(layout.GroupOf(address));
    }
}
