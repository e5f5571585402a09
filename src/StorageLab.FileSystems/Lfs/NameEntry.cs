namespace StorageLab.FileSystems.Lfs;

/// <summary>
/// A name in the tree of all paths that a trace has mentioned. Traces do not always say which names are directories, so
/// one name may be both a file and a directory.
/// </summary>
internal sealed class NameEntry
{
    private Dictionary<string, NameEntry>? children;

    public TracedFile? File { get; set; }

    public TracedFile? Directory { get; set; }

    /// <summary>
    /// Whether the trace has made or given up this name, or a directory above it. If so, nothing from before the trace
    /// can stand here.
    /// </summary>
    public bool IsNew { get; set; }

    /// <summary>Returns the entry for a path below this one, and its parent. Missing entries are added.</summary>
    public (NameEntry Parent, NameEntry Entry) FindOrAdd(ReadOnlySpan<char> path)
    {
        var parent = this;
        var entry = this;
        foreach (var range in path.SplitAny('/', '\\'))
        {
            var name = path[range];
            if (!name.IsEmpty)
            {
                parent = entry;
                entry = parent.FindOrAddChild(name);
            }
        }

        return (parent, entry);
    }

    /// <summary>Moves all that stands here and below to another name.</summary>
    public void MoveTo(NameEntry target)
    {
        target.File = File;
        target.Directory = Directory;
        target.children = children;
        target.IsNew = IsNew;
        Clear();
    }

    /// <summary>Gives up the name, and forgets all that stands here and below.</summary>
    public void Clear()
    {
        File = null;
        Directory = null;
        children = null;
        IsNew = true;
    }

    private NameEntry FindOrAddChild(ReadOnlySpan<char> name)
    {
        children ??= new(StringComparer.Ordinal);
        var lookup = children.GetAlternateLookup<ReadOnlySpan<char>>();
        if (!lookup.TryGetValue(name, out var child))
        {
            child = new NameEntry { IsNew = IsNew };
            lookup[name] = child;
        }

        return child;
    }
}
