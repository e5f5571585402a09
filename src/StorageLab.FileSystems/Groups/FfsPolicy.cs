namespace StorageLab.FileSystems.Groups;

/// <summary>The allocator of the Berkeley Fast File System, as in 4.3BSD and SunOS 4.</summary>
/// <param name="SectionBlocks">maxbpg: after so many blocks, a file moves on to a group with at least the average free space.</param>
public sealed record FfsPolicy(int SectionBlocks) : AllocationPolicy
{
    /// <summary>maxcontig: the blocks that lie in a row before a gap.</summary>
    public int ContiguousBlocks { get; init; } = 1;

    /// <summary>The blocks that pass the head during rotdelay. They are skipped, so that the host has time to ask for the next block.</summary>
    public int GapBlocks { get; init; }

    // Among the groups with at least the average of free inodes, the one with the fewest directories.
    internal override int DirectoryGroup(GroupSpace space, Inode? parent) =>
        space
            .From(0)
            .Where(group => space.FreeInodes[group] >= Math.Max(1, space.AllFreeInodes / space.Layout.Groups))
            .OrderBy(group => space.Directories[group])
            .FirstOrDefault(-1);

    internal override int FileGroup(GroupSpace space, Inode parent) =>
        space.Rehash(parent.Group, group => space.FreeInodes[group] > 0);

    internal override int Goal(GroupSpace space, Inode file, int block)
    {
        var layout = space.Layout;
        var before = file.AddressBefore(block);

        // A section also starts with each indirect block, whose table does not hold the address before.
        var index =
            block < GroupLayout.DirectBlocks ? block : (block - GroupLayout.DirectBlocks) % layout.PointersPerBlock;
        if (before >= 0 && index % SectionBlocks != 0)
        {
            var endsRun =
                GapBlocks > 0
                && index >= ContiguousBlocks
                && file.Blocks[block - ContiguousBlocks]
                    == before - ((ContiguousBlocks - 1) * layout.FragmentsPerBlock);
            return (before / layout.FragmentsPerBlock) + 1 + (endsRun ? GapBlocks : 0);
        }

        var start = before < 0 || index == 0 ? file.Group + (block / SectionBlocks) : layout.GroupOf(before) + 1;
        return layout.FirstBlock(
            block < GroupLayout.DirectBlocks
                ? file.Group
                : space.FirstFrom(start, group => space.FreeBlocks[group] >= space.AllFreeBlocks / layout.Groups)
        );
    }

    internal override int FreeBlock(GroupSpace space, int goal)
    {
        var wanted = goal / space.Layout.GroupBlocks;
        var group = space.FreeBlocks[wanted] > 0 ? wanted : space.Rehash(wanted, group => space.FreeBlocks[group] > 0);
        return space.FreeBlockFrom(group, group == wanted ? goal : space.Layout.FirstBlock(group));
    }
}
