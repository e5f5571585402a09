using StorageLab.FileSystems.Host;

namespace StorageLab.FileSystems.Loads;

/// <summary>Infers from a trace's calls which files and directories existed before it, and how large.</summary>
internal sealed class InitialTree
{
    private readonly Entry root = new("");
    private readonly List<Entry> initialEntries = [];

    /// <summary>The calls that make the tree, in the order in which the trace first mentions its names.</summary>
    public IEnumerable<FileCall> SetUp => initialEntries.Select(ToSetUpCall);

    public void Observe(in FileCall call)
    {
        var entry = FindOrAdd(call.Path, isCreated: call.Kind is CallKind.Create or CallKind.MakeDirectory);
        var end = call.Offset + call.Bytes;
        switch (call.Kind)
        {
            case CallKind.Read when end > entry.ExplainedBytes:
                entry.InitialBytes = end;
                entry.ExplainedBytes = end;
                break;
            case CallKind.Write:
                entry.ExplainedBytes = Math.Max(entry.ExplainedBytes, end);
                break;
            case CallKind.Truncate:
                entry.ExplainedBytes = long.MaxValue;
                break;
            case CallKind.Remove or CallKind.Rename when entry != root:
                Replace(call.Path, new Entry(initialPath: null));
                if (call.Target is not null)
                {
                    Replace(call.Target, entry);
                }

                break;
        }
    }

    private static FileCall ToSetUpCall(Entry entry) =>
        entry.Children is null
            ? new FileCall(CallKind.Write, entry.InitialPath!, 0, entry.InitialBytes)
            : new FileCall(CallKind.MakeDirectory, entry.InitialPath!);

    private void Replace(string path, Entry entry)
    {
        var trimmed = path.TrimEnd('/');
        var nameStart = trimmed.LastIndexOf('/') + 1;
        var parent = FindOrAdd(trimmed[..nameStart], isCreated: false);
        parent.Children ??= [];
        parent.Children[trimmed[nameStart..]] = entry;
    }

    private Entry FindOrAdd(string path, bool isCreated)
    {
        var names = path.Split('/', StringSplitOptions.RemoveEmptyEntries);
        var entry = root;
        for (var depth = 0; depth < names.Length; depth++)
        {
            var isLast = depth == names.Length - 1;
            entry = FindOrAddChild(entry, names[depth], isCreated && isLast);
        }

        return entry;
    }

    private Entry FindOrAddChild(Entry parent, string name, bool isCreated)
    {
        parent.Children ??= [];
        if (parent.Children.TryGetValue(name, out var known))
        {
            return known;
        }

        var isInitial = !isCreated && parent.InitialPath is not null;
        var child = new Entry(isInitial ? $"{parent.InitialPath}/{name}" : null);
        parent.Children[name] = child;
        if (isInitial)
        {
            initialEntries.Add(child);
        }

        return child;
    }

    private sealed class Entry(string? initialPath)
    {
        /// <summary>The path that it had before the trace, or null if the trace made it.</summary>
        public string? InitialPath => initialPath;

        public long InitialBytes { get; set; }

        /// <summary>The offset up to which a read tells nothing new about the initial size.</summary>
        public long ExplainedBytes { get; set; }

        /// <summary>The entries below it, or null if the trace has not used it as a directory.</summary>
        public Dictionary<string, Entry>? Children { get; set; }
    }
}
