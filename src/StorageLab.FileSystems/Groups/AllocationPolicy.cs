namespace StorageLab.FileSystems.Groups;

/// <summary>Where a file system of groups puts inodes and blocks. It holds no state.</summary>
public abstract record AllocationPolicy
{
    /// <summary>A group with a free inode; negative if there is none. A null <paramref name="parent"/> is the root.</summary>
    internal abstract int DirectoryGroup(GroupSpace space, Inode? parent);

    /// <inheritdoc cref="DirectoryGroup"/>
    internal abstract int FileGroup(GroupSpace space, Inode parent);

    /// <summary>The block that it would like for this block of the file.</summary>
    internal abstract int Goal(GroupSpace space, Inode file, int block);

    /// <summary>A free block, as near the goal as it looks. There is one.</summary>
    internal abstract int FreeBlock(GroupSpace space, int goal);
}
