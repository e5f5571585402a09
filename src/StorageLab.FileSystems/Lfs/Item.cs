namespace StorageLab.FileSystems.Lfs;

/// <summary>Something that lies in the log in one piece: a file's block, a directory's block, or an inode.</summary>
/// <param name="File">The number of its file or, in a block trace, of its extent of 1 MiB.</param>
/// <param name="IsInitial">Whether it exists before the trace starts.</param>
public readonly record struct Item(int File, short Bytes, bool IsInitial);
