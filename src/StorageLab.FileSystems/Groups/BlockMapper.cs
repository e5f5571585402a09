using StorageLab.FileSystems.Host;

namespace StorageLab.FileSystems.Groups;

/// <summary>Gives files their blocks, fragments and indirect blocks, and takes them back.</summary>
internal sealed class BlockMapper(Volume volume)
{
    private readonly GroupLayout layout = volume.Layout;
    private readonly int pointers = volume.Layout.PointersPerBlock;

    public int FragmentsOf(Inode file, int block) =>
        file.Tail.Block == block ? file.Tail.Fragments : layout.FragmentsPerBlock;

    /// <summary>The block's address, after reading the indirect blocks that lead to it.</summary>
    public int Find(Inode file, int block)
    {
        for (var level = Height(block); level > 0; level--)
        {
            if (file.Indirect?.TryGetValue((level, IndexAt(level, block)), out var address) == true)
            {
                volume.ReadMetadata(address);
            }
        }

        return file.Blocks[block];
    }

    /// <summary>Gives a block without an address one, after any indirect block that it needs.</summary>
    public int Allocate(Inode file, int block, int fragments)
    {
        var goal = volume.Policy.Goal(volume.Space, file, block);
        var group = Math.Min(goal, layout.Blocks - 1) / layout.GroupBlocks;
        Point(file, block, goal);
        var address =
            fragments < layout.FragmentsPerBlock ? volume.Space.TryTakeFragments(group, fragments) : Bitmap.None;
        if (address == Bitmap.None)
        {
            address = volume.Allocate(goal);
            volume.Space.Cut(address / layout.FragmentsPerBlock, fragments);
        }
        else
        {
            volume.ChangeBitmap(group);
        }

        file.Tail = fragments < layout.FragmentsPerBlock ? (block, fragments) : file.Tail;
        return file.Blocks[block] = address;
    }

    /// <summary>Grows the file's tail to so many fragments: in place, or else by moving it.</summary>
    public void GrowTail(Inode file, int fragments)
    {
        var (block, had) = file.Tail;
        file.Tail = (-1, 0);
        if (volume.Space.TryExtend(file.Blocks[block], had, fragments))
        {
            file.Tail = fragments < layout.FragmentsPerBlock ? (block, fragments) : file.Tail;
            volume.ChangeBitmap(layout.GroupOf(file.Blocks[block]));
            return;
        }

        volume.Free(file.Blocks[block], had);
        Allocate(file, block, fragments);
    }

    /// <summary>Changes the indirect block that holds this block's address. Missing ones are put near the goal.</summary>
    public void Point(Inode file, int block, int goal)
    {
        for (var (level, above) = (Height(block), Inode.Hole); level > 0; level--)
        {
            var key = (level, IndexAt(level, block));
            if (!(file.Indirect ??= []).TryGetValue(key, out var address))
            {
                volume.ChangeMetadata(
                    file.Indirect[key] = address = volume.Allocate(goal),
                    isNew: true,
                    isOrdered: true
                );
                if (above != Inode.Hole)
                {
                    volume.ChangeMetadata(above);
                }
            }

            if (level == 1)
            {
                volume.ChangeMetadata(address);
            }

            above = address;
        }
    }

    /// <summary>Frees the blocks from this one on, and the indirect blocks that led only to them.</summary>
    public void FreeFrom(Inode file, int first)
    {
        foreach (var block in file.Blocks.BlocksIn(first, long.MaxValue).Select(block => (int)block).Order())
        {
            volume.Cache.Drop(new BufferKey(file.Serial, block));
            if (Find(file, block) is var address and not Inode.Delayed)
            {
                volume.Free(address, FragmentsOf(file, block));
            }
            else
            {
                volume.Space.PromisedBlocks--;
            }

            file.Blocks[block] = Inode.Hole;
        }

        file.Tail = file.Tail.Block >= first ? (-1, 0) : file.Tail;
        foreach (
            var (key, address) in (file.Indirect ?? [])
                .Where(it => FirstBlockOf(it.Key.Level, it.Key.Index) >= first)
                .ToList()
        )
        {
            volume.Free(address, layout.FragmentsPerBlock);
            file.Indirect!.Remove(key);
        }
    }

    // Level 1 points to data. Its first block is the single indirect; the rest hang under level 2, whose first is the double indirect; and so on.
    private int Height(int block) =>
        block < GroupLayout.DirectBlocks ? 0
        : IndexAt(1, block) == 0 ? 1
        : IndexAt(2, block) == 0 ? 2
        : 3;

    private int IndexAt(int level, int block) =>
        level == 1 ? (block - GroupLayout.DirectBlocks) / pointers : (IndexAt(level - 1, block) - 1) / pointers;

    private long FirstBlockOf(int level, long index) =>
        level == 1 ? GroupLayout.DirectBlocks + (index * pointers) : FirstBlockOf(level - 1, 1 + (index * pointers));
}
