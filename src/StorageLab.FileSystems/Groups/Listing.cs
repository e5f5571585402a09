namespace StorageLab.FileSystems.Groups;

/// <summary>A directory's entries, and the block of the directory in which each lies.</summary>
internal sealed class Listing
{
    private const int EntryHeaderBytes = 8;
    private const int MaxNameLength = 255;

    private readonly List<int> usedBytesByBlock = [];
    private int firstBlockWithRoom;

    public Dictionary<string, (Inode Inode, int Block)> Entries { get; } = new(StringComparer.Ordinal);

    /// <summary>Adds an entry, and returns its block, which may be a new one at the directory's end.</summary>
    public int Add(string name, Inode inode, int blockBytes)
    {
        var bytes = EntryBytes(name);
        var block = firstBlockWithRoom;
        while (block < usedBytesByBlock.Count && usedBytesByBlock[block] + bytes > blockBytes)
        {
            block++;
        }

        if (block == usedBytesByBlock.Count)
        {
            usedBytesByBlock.Add(0);
        }

        usedBytesByBlock[block] += bytes;
        firstBlockWithRoom = block;
        Entries.Add(name, (inode, block));
        return block;
    }

    /// <summary>Removes an entry, and returns the block that held it.</summary>
    public int Remove(string name)
    {
        Entries.Remove(name, out var entry);
        usedBytesByBlock[entry.Block] -= EntryBytes(name);
        firstBlockWithRoom = Math.Min(firstBlockWithRoom, entry.Block);
        return entry.Block;
    }

    private static int EntryBytes(string name)
    {
        // The name is padded with one to four bytes, to a multiple of four.
        var paddedNameBytes = (Math.Min(name.Length, MaxNameLength) + 4) & ~3;
        return EntryHeaderBytes + paddedNameBytes;
    }
}
