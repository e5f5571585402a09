namespace StorageLab.FileSystems.Lfs;

/// <summary>A file, a directory or a device, with the items that hold it.</summary>
internal sealed class Node(int number, int inode, bool isInitial)
{
    public int Number => number;

    public int Inode => inode;

    /// <summary>Blocks below this one were there before the trace.</summary>
    public long InitialBlocks { get; set; } = isInitial ? long.MaxValue : 0;

    public BlockTable Blocks { get; } = new();
}

/// <summary>A name in the tree of all that a trace has mentioned. Traces do not always say which names are directories, so one may be both.</summary>
internal sealed class NameEntry
{
    private Dictionary<string, NameEntry>? children;

    public Node? File { get; set; }

    public Node? Directory { get; set; }

    /// <summary>Whether nothing from before the trace can stand here: the trace has made or given up this name, or a directory above it.</summary>
    public bool IsNew { get; set; }

    /// <summary>The entry for a path below this one, and its parent's. Both are made if need be.</summary>
    public (NameEntry Parent, NameEntry Entry) Find(ReadOnlySpan<char> path)
    {
        var parent = this;
        var entry = this;
        foreach (var range in path.SplitAny('/', '\\'))
        {
            if (!path[range].IsEmpty)
            {
                var names = (entry.children ??= new(StringComparer.Ordinal)).GetAlternateLookup<ReadOnlySpan<char>>();
                (parent, entry) = (
                    entry,
                    names.TryGetValue(path[range], out var child)
                        ? child
                        : names[path[range]] = new NameEntry { IsNew = entry.IsNew }
                );
            }
        }

        return (parent, entry);
    }

    /// <summary>All that stands here and below goes to the other name.</summary>
    public void MoveTo(NameEntry target)
    {
        var moved = (File, Directory, children, IsNew);
        File = null;
        Directory = null;
        children = null;
        IsNew = true;
        (target.File, target.Directory, target.children, target.IsNew) = moved;
    }
}
