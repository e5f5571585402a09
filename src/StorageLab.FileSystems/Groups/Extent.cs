namespace StorageLab.FileSystems.Groups;

/// <summary>Consecutive blocks of a file. <paramref name="First"/> counts from the file's start.</summary>
internal readonly record struct Extent(Inode File, int First, int Blocks)
{
    public int End => First + Blocks;
}
