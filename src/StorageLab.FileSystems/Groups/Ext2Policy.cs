namespace StorageLab.FileSystems.Groups;

/// <summary>The allocator of ext2, as Anand and others describe it in section 5.2.</summary>
public sealed record Ext2Policy : AllocationPolicy
{
    public const int MiniGroups = 16;

    /// <summary>Counted over the whole file system.</summary>
    public static int MiniGroupOf(GroupLayout layout, int block) =>
        (block / layout.GroupBlocks * MiniGroups)
        + Math.Min(MiniGroups - 1, block % layout.GroupBlocks / (layout.GroupBlocks / MiniGroups));

    /// <summary>The last group may be too short to have them all; the others then start at its end.</summary>
    internal static int FirstBlockOf(GroupLayout layout, int miniGroup) =>
        Math.Min(
            layout.Blocks,
            layout.FirstBlock(miniGroup / MiniGroups) + (miniGroup % MiniGroups * (layout.GroupBlocks / MiniGroups))
        );

    // Orlov: top-level directories spread out; others stay with their parent until its group is crowded.
    internal override int DirectoryGroup(GroupSpace space, Inode? parent)
    {
        var layout = space.Layout;
        var meanInodes = Math.Max(1, space.AllFreeInodes / layout.Groups);
        var meanBlocks = space.AllFreeBlocks / layout.Groups;
        var group = parent is null
            ? space
                .From(0)
                .Where(group => space.FreeInodes[group] >= meanInodes && space.FreeBlocks[group] >= meanBlocks)
                .OrderBy(group => space.Directories[group])
                .FirstOrDefault(-1)
            : space.FirstFrom(parent.Group, group =>
                space.Directories[group] < (space.AllDirectories / layout.Groups) + (layout.InodesPerGroup / 16)
                && space.FreeInodes[group] >= Math.Max(1, meanInodes - (layout.InodesPerGroup / 4))
                && space.FreeBlocks[group] >= meanBlocks - (layout.GroupBlocks / 4)
            );
        return group >= 0 ? group : space.FirstFrom(parent?.Group ?? 0, group => space.FreeInodes[group] >= meanInodes);
    }

    internal override int FileGroup(GroupSpace space, Inode parent) =>
        space.Rehash(parent.Group, group => space.FreeInodes[group] > 0 && space.FreeBlocks[group] > 0)
            is >= 0
                and var group
            ? group
            : space.FirstFrom(parent.Group, group => space.FreeInodes[group] > 0);

    internal override int Goal(GroupSpace space, Inode file, int block) =>
        file.AddressBefore(block) is >= 0 and var before
            ? (before / space.Layout.FragmentsPerBlock) + 1
            : FirstBlockOf(space.Layout, (file.Group * MiniGroups) + (file.Process % MiniGroups));

    internal override int FreeBlock(GroupSpace space, int goal)
    {
        var wanted = goal / space.Layout.GroupBlocks;
        var group =
            space.FreeBlocks[wanted] > 0 ? wanted : space.FirstFrom(wanted, group => space.FreeBlocks[group] > 0);
        return space.FreeBlockFrom(group, group == wanted ? goal : space.Layout.FirstBlock(group));
    }
}
