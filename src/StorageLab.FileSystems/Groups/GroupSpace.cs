using StorageLab.Core;
using StorageLab.Core.Statistics;
using StorageLab.FileSystems.Host;

namespace StorageLab.FileSystems.Groups;

/// <summary>The bitmaps and summaries of all groups.</summary>
internal sealed class GroupSpace
{
    // Of the blocks that are cut into fragments: which fragments each has in use and, for each group, those with room.
    private readonly Dictionary<int, int> fragmentMasks = [];
    private readonly Dictionary<int, SortedSet<int>> withRoom = [];
    private readonly int reservedBlocks;

    public GroupSpace(GroupLayout layout)
    {
        (Layout, Blocks, Inodes) = (
            layout,
            new Bitmap(layout.Blocks),
            new Bitmap(layout.Groups * layout.InodesPerGroup)
        );
        FreeBlocks =
        [
            .. Enumerable
                .Range(0, layout.Groups)
                .Select(group => layout.EndBlock(group) - layout.FirstBlock(group) - layout.MetadataBlocks),
        ];
        FreeInodes = [.. FreeBlocks.Select(_ => layout.InodesPerGroup)];
        Directories = new int[layout.Groups];
        (AllFreeBlocks, AllFreeInodes) = (FreeBlocks.Sum(), FreeInodes.Sum());
        reservedBlocks = (int)(layout.ReservedShare * AllFreeBlocks);
        for (var group = 0; group < layout.Groups; group++)
        {
            Blocks.Fill(layout.FirstBlock(group), layout.MetadataBlocks, isUsed: true);
        }
    }

    public GroupLayout Layout { get; }

    public Bitmap Blocks { get; }

    public Bitmap Inodes { get; }

    public int[] FreeBlocks { get; }

    public int[] FreeInodes { get; }

    public int[] Directories { get; }

    public int AllFreeBlocks { get; private set; }

    public int AllFreeInodes { get; private set; }

    public int AllDirectories { get; private set; }

    /// <summary>Blocks that have been written to the cache and have no address yet.</summary>
    public int PromisedBlocks { get; set; }

    public int AvailableBlocks => AllFreeBlocks - reservedBlocks - PromisedBlocks;

    /// <summary>The blocks that were in use before the simulation, and belong to none of its files.</summary>
    public Bitmap? Foreign { get; private set; }

    /// <exception cref="InputException">Users' space is used up.</exception>
    public void NeedBlock()
    {
        if (AvailableBlocks < 1)
        {
            throw new InputException(
                "The workload does not fit in the file system. Make it smaller, or the file system larger or emptier."
            );
        }
    }

    /// <summary>Gives this share of every group's free blocks, picked at random, to files outside the simulation.</summary>
    public void Occupy(double share, RandomSource random)
    {
        Foreign ??= new Bitmap(Layout.Blocks);
        for (var group = 0; group < Layout.Groups; group++)
        {
            for (
                var (block, wanted, left) = (
                    Layout.FirstBlock(group),
                    (int)(share * FreeBlocks[group]),
                    FreeBlocks[group]
                );
                wanted > 0;
                block++
            )
            {
                if (!Blocks[block] && random.NextInt(left--) < wanted)
                {
                    Foreign[Take(block)] = true;
                    wanted--;
                }
            }
        }
    }

    /// <summary>The first free block of the group from this one on, or else before it. The group has one.</summary>
    public int FreeBlockFrom(int group, int block) =>
        Blocks.Next(block, Layout.EndBlock(group), isUsed: false) is var next && next < Layout.EndBlock(group)
            ? next
            : Blocks.Next(Layout.FirstBlock(group), block, isUsed: false);

    public int Take(int block)
    {
        Mark(block, isUsed: true);
        return block;
    }

    /// <summary>Fragments in a row from a block of the group that is cut up already; <see cref="Bitmap.None"/> if none has room.</summary>
    public int TryTakeFragments(int group, int count)
    {
        foreach (var block in withRoom.GetValueOrDefault(group) ?? [])
        {
            for (
                var address = block * Layout.FragmentsPerBlock;
                address % Layout.FragmentsPerBlock + count <= Layout.FragmentsPerBlock
                    && address / Layout.FragmentsPerBlock == block;
                address++
            )
            {
                if (TryExtend(address, 0, count))
                {
                    return address;
                }
            }
        }

        return Bitmap.None;
    }

    /// <summary>Cuts up a block that has just been taken, and uses its first fragments.</summary>
    public void Cut(int block, int count) => SetMask(block, Mask(0, count));

    public bool TryExtend(int address, int count, int newCount)
    {
        var (block, first) = Math.DivRem(address, Layout.FragmentsPerBlock);
        var fits =
            first + newCount <= Layout.FragmentsPerBlock
            && (FragmentsInUse(block) & Mask(first + count, newCount - count)) == 0;
        if (fits)
        {
            SetMask(block, FragmentsInUse(block) | Mask(first, newCount));
        }

        return fits;
    }

    public void Free(int address, int count)
    {
        var (block, first) = Math.DivRem(address, Layout.FragmentsPerBlock);
        var left = FragmentsInUse(block) & ~Mask(first, count);
        SetMask(block, left);
        if (left == 0)
        {
            Mark(block, isUsed: false);
        }
    }

    public int FragmentsInUse(int block) =>
        fragmentMasks.TryGetValue(block, out var mask) ? mask
        : Blocks[block] ? Mask(0, Layout.FragmentsPerBlock)
        : 0;

    /// <summary>The group's first free inode. It has one.</summary>
    public int TakeInode(int group, bool isDirectory)
    {
        var number = Inodes.Next(group * Layout.InodesPerGroup, (group + 1) * Layout.InodesPerGroup, isUsed: false);
        MarkInode(number, isDirectory, isUsed: true);
        return number;
    }

    public void MarkInode(int number, bool isDirectory, bool isUsed)
    {
        var group = number / Layout.InodesPerGroup;
        var change = isUsed ? 1 : -1;
        Inodes[number] = isUsed;
        (FreeInodes[group], AllFreeInodes) = (FreeInodes[group] - change, AllFreeInodes - change);
        (Directories[group], AllDirectories) = (
            Directories[group] + (isDirectory ? change : 0),
            AllDirectories + (isDirectory ? change : 0)
        );
    }

    /// <summary>The first group that passes: this one, then those at growing strides from it, then every one in turn. <see cref="Bitmap.None"/> if none does.</summary>
    public int Rehash(int group, Func<int, bool> passes)
    {
        for (
            var (stride, next) = (1, group);
            stride < 2 * Layout.Groups;
            next = (next + stride) % Layout.Groups, stride *= 2
        )
        {
            if (passes(next))
            {
                return next;
            }
        }

        return FirstFrom(group, passes);
    }

    public int FirstFrom(int group, Func<int, bool> passes) => From(group).FirstOrDefault(passes, Bitmap.None);

    /// <summary>Every group once, starting with this one.</summary>
    public IEnumerable<int> From(int group) =>
        Enumerable.Range(group, Layout.Groups).Select(next => next % Layout.Groups);

    internal static int Mask(int first, int count) => ((1 << count) - 1) << first;

    private void Mark(int block, bool isUsed)
    {
        Blocks[block] =
            Blocks[block] != isUsed
                ? isUsed
                : throw new InvalidOperationException($"Block {block} is {(isUsed ? "taken" : "freed")} twice.");
        FreeBlocks[block / Layout.GroupBlocks] += isUsed ? -1 : 1;
        AllFreeBlocks += isUsed ? -1 : 1;
    }

    private void SetMask(int block, int mask)
    {
        var group = block / Layout.GroupBlocks;
        if (mask != 0 && mask != Mask(0, Layout.FragmentsPerBlock))
        {
            fragmentMasks[block] = mask;
            (withRoom[group] = withRoom.GetValueOrDefault(group) ?? []).Add(block);
        }
        else if (fragmentMasks.Remove(block))
        {
            withRoom[group].Remove(block);
        }
    }
}
