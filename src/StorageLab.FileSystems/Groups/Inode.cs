using StorageLab.FileSystems.Lfs;

namespace StorageLab.FileSystems.Groups;

/// <summary>A file or a directory.</summary>
/// <param name="serial">Never used again, unlike the number.</param>
/// <param name="number">Its place in the inode tables.</param>
/// <param name="group">The group of that place.</param>
internal sealed class Inode(int serial, int number, int group)
{
    /// <summary>The address of a block that was never written.</summary>
    public const int Hole = BlockTable.None;

    /// <summary>The address of a dirty block whose place is chosen when it is written out.</summary>
    public const int Delayed = -2;

    public int Serial => serial;

    public int Number => number;

    public int Group => group;

    /// <summary>Null for a file.</summary>
    public Listing? Listing { get; init; }

    public long Bytes { get; set; }

    /// <summary>The last to write to it.</summary>
    public int Process { get; set; }

    /// <summary>The address of each block.</summary>
    public BlockTable Blocks { get; } = new();

    /// <summary>The address of each indirect block, by its height above the data and its place among those of that height.</summary>
    public Dictionary<(int Level, int Index), int>? Indirect { get; set; }

    /// <summary>The one block that is only some fragments, if any.</summary>
    public (int Block, int Fragments) Tail { get; set; } = (-1, 0);

    /// <summary>May also name blocks that have since been written out or freed.</summary>
    public List<int> DirtyBlocks { get; } = [];

    public bool IsListedDirty { get; set; }

    /// <summary>The block that a sequential reader would ask for next.</summary>
    public int NextRead { get; set; }

    public int AddressBefore(int block) => block == 0 ? Hole : Blocks[block - 1];
}

/// <summary>A directory's entries, each in one of its blocks.</summary>
internal sealed class Listing
{
    private readonly List<int> usedBytes = [];
    private int firstWithRoom;

    public Dictionary<string, (Inode Inode, int Block)> Entries { get; } = new(StringComparer.Ordinal);

    /// <summary>Returns the entry's block, which may be a new last one.</summary>
    public int Add(string name, Inode inode, int blockBytes)
    {
        while (firstWithRoom < usedBytes.Count && usedBytes[firstWithRoom] + EntryBytes(name) > blockBytes)
        {
            firstWithRoom++;
        }

        if (firstWithRoom == usedBytes.Count)
        {
            usedBytes.Add(0);
        }

        usedBytes[firstWithRoom] += EntryBytes(name);
        Entries.Add(name, (inode, firstWithRoom));
        return firstWithRoom;
    }

    /// <summary>Returns the block that held it.</summary>
    public int Remove(string name)
    {
        Entries.Remove(name, out var entry);
        usedBytes[entry.Block] -= EntryBytes(name);
        firstWithRoom = Math.Min(firstWithRoom, entry.Block);
        return entry.Block;
    }

    // Eight bytes, and the name padded to a multiple of four.
    private static int EntryBytes(string name) => 8 + ((Math.Min(name.Length, 255) + 4) & ~3);
}
