namespace StorageLab.FileSystems.Groups;

/// <summary>Decides where a file system of groups puts inodes and blocks. It holds no state.</summary>
public abstract record AllocationPolicy
{
    /// <summary>
    /// Returns the group for a new directory's inode, or <see cref="GroupSearch.None"/> if no inode is free.
    /// <paramref name="parent"/> is null if the parent is the root.
    /// </summary>
    internal abstract int ChooseDirectoryGroup(GroupSpace space, Inode? parent);

    /// <summary>
    /// Returns the group for a new file's inode, or <see cref="GroupSearch.None"/> if no inode is free.
    /// </summary>
    internal abstract int ChooseFileGroup(GroupSpace space, Inode parent);

    /// <summary>Returns the block of the volume where this block of the file would best lie, free or not.</summary>
    internal abstract int ChooseGoal(GroupSpace space, Inode file, int block);

    /// <summary>Returns a free block near the goal. The volume must have a free block.</summary>
    internal abstract int FindFreeBlock(GroupSpace space, int goal);
}
