namespace StorageLab.FileSystems.Groups;

/// <summary>The allocator of ext2, as Anand and others describe it in section 5.2.</summary>
/// <remarks>
/// Directories are placed by the Orlov algorithm. Each group is divided into mini-groups, and the number of the process
/// that writes a file selects the one in which the file starts.
/// </remarks>
public sealed record Ext2Policy : AllocationPolicy
{
    /// <summary>The number of mini-groups in a group.</summary>
    public const int MiniGroups = 16;

    /// <summary>Returns the mini-group that holds the block, counted over the whole file system.</summary>
    public static int MiniGroupOf(GroupLayout layout, int block)
    {
        var (group, offset) = Math.DivRem(block, layout.GroupBlocks);
        var indexInGroup = Math.Min(MiniGroups - 1, offset / BlocksPerMiniGroup(layout));
        return (group * MiniGroups) + indexInGroup;
    }

    /// <summary>
    /// Returns the first block of a mini-group. The last group may be too short to have them all, and those that it
    /// lacks start at its end.
    /// </summary>
    internal static int FirstBlockOf(GroupLayout layout, int miniGroup)
    {
        var (group, indexInGroup) = Math.DivRem(miniGroup, MiniGroups);
        var first = layout.FirstBlock(group) + (indexInGroup * BlocksPerMiniGroup(layout));
        return Math.Min(layout.Blocks, first);
    }

    // Top-level directories spread out. Others stay with their parent until its group is crowded.
    internal override int ChooseDirectoryGroup(GroupSpace space, Inode? parent)
    {
        var chosen = parent is null ? FindEmptiestGroup(space) : FindUncrowdedGroup(space, parent.Group);
        if (chosen != GroupSearch.None)
        {
            return chosen;
        }

        return space.Layout.FindGroup(parent?.Group ?? 0, group => space.FreeInodes[group] >= space.MeanFreeInodes);
    }

    internal override int ChooseFileGroup(GroupSpace space, Inode parent)
    {
        bool HasInode(int group) => space.FreeInodes[group] > 0;
        bool HasInodeAndBlock(int group) => HasInode(group) && space.FreeBlocks[group] > 0;

        var chosen = space.Layout.FindGroupByRehash(parent.Group, HasInodeAndBlock);
        return chosen != GroupSearch.None ? chosen : space.Layout.FindGroup(parent.Group, HasInode);
    }

    internal override int ChooseGoal(GroupSpace space, Inode file, int block)
    {
        var previousAddress = file.AddressBefore(block);
        if (previousAddress >= 0)
        {
            return (previousAddress / space.Layout.FragmentsPerBlock) + 1;
        }

        var miniGroup = (file.Group * MiniGroups) + (file.Process % MiniGroups);
        return FirstBlockOf(space.Layout, miniGroup);
    }

    internal override int FindFreeBlock(GroupSpace space, int goal)
    {
        var goalGroup = goal / space.Layout.GroupBlocks;
        if (space.FreeBlocks[goalGroup] > 0)
        {
            return space.FindFreeBlock(goalGroup, goal);
        }

        var otherGroup = space.Layout.FindGroup(goalGroup, space.HasFreeBlock);
        return space.FindFreeBlock(otherGroup, space.Layout.FirstBlock(otherGroup));
    }

    private static int BlocksPerMiniGroup(GroupLayout layout) => layout.GroupBlocks / MiniGroups;

    /// <summary>Returns the group with the fewest directories among those with at least the average room.</summary>
    private static int FindEmptiestGroup(GroupSpace space)
    {
        var meanInodes = space.MeanFreeInodes;
        var meanBlocks = space.MeanFreeBlocks;
        return space.FindGroupWithFewestDirectories(group =>
            space.FreeInodes[group] >= meanInodes && space.FreeBlocks[group] >= meanBlocks
        );
    }

    /// <summary>Returns the first group from this one on that is not much fuller than the average.</summary>
    private static int FindUncrowdedGroup(GroupSpace space, int start)
    {
        var layout = space.Layout;
        var directoryLimit = (space.TotalDirectories / layout.Groups) + (layout.InodesPerGroup / 16);
        var minFreeInodes = Math.Max(1, space.MeanFreeInodes - (layout.InodesPerGroup / 4));
        var minFreeBlocks = space.MeanFreeBlocks - (layout.GroupBlocks / 4);

        bool IsUncrowded(int group) =>
            space.Directories[group] < directoryLimit
            && space.FreeInodes[group] >= minFreeInodes
            && space.FreeBlocks[group] >= minFreeBlocks;

        return layout.FindGroup(start, IsUncrowded);
    }
}
