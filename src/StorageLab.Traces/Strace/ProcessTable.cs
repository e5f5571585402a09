namespace StorageLab.Traces.Strace;

/// <summary>An open file. Descriptors that were duplicated or inherited share one, and with it the position.</summary>
internal sealed class OpenFile(string path, bool appends = false)
{
    public string Path => path;

    public bool Appends => appends;

    public long Position { get; set; }
}

internal sealed class Process
{
    public Dictionary<long, OpenFile> Descriptors { get; init; } = [];

    /// <summary>Empty until a call reveals it.</summary>
    public string Folder { get; set; } = "";

    /// <summary>A path as far as it can be made absolute, without dots. Symbolic links are not known.</summary>
    public string Resolve(string path, string? folder = null)
    {
        folder ??= Folder;
        var joined = path.StartsWith('/') || folder.Length == 0 ? path : $"{folder}/{path}";
        var parts = new List<string>();
        foreach (var part in joined.Split('/').Where(part => part is not ("" or ".")))
        {
            if (part == ".." && parts is [.., not ".."])
            {
                parts.RemoveAt(parts.Count - 1);
            }
            else
            {
                parts.Add(part);
            }
        }

        return (joined.StartsWith('/') ? "/" : "") + string.Join('/', parts);
    }
}

/// <summary>The processes of a trace, and what each inherits.</summary>
internal sealed class ProcessTable
{
    private readonly Dictionary<string, Process> processes = [];
    private readonly List<(string Pid, bool SharesFiles)> forking = [];
    private readonly HashSet<string> adopted = [];

    public static bool IsFork(string call) =>
        call.StartsWith("clone", StringComparison.Ordinal)
        || call.StartsWith("fork", StringComparison.Ordinal)
        || call.StartsWith("vfork", StringComparison.Ordinal);

    /// <summary>A child can run before its parent's call returns, so a new pid belongs to a fork in progress.</summary>
    public Process Get(string pid)
    {
        if (processes.TryGetValue(pid, out var known))
        {
            return known;
        }

        if (forking is [var (parent, sharesFiles), ..])
        {
            forking.RemoveAt(0);
            adopted.Add(pid);
            return processes[pid] = Child(processes[parent], sharesFiles);
        }

        // On a terminal, the first process goes without a pid while it is alone.
        return processes[pid] = processes.GetValueOrDefault("") ?? new Process();
    }

    /// <summary>Notes a call that has not returned yet.</summary>
    public void Begin(string pid, string call)
    {
        Get(pid);
        if (IsFork(call))
        {
            forking.Add((pid, call.Contains("CLONE_FILES", StringComparison.Ordinal)));
        }
    }

    public void Forked(string parent, string child, bool sharesFiles)
    {
        forking.RemoveAll(fork => fork.Pid == parent);
        if (!adopted.Remove(child))
        {
            processes[child] = Child(Get(parent), sharesFiles);
        }
    }

    public void Forget(string? pid)
    {
        if (pid is not null)
        {
            forking.RemoveAll(fork => fork.Pid == pid);
            processes.Remove(pid);
        }
    }

    private static Process Child(Process parent, bool sharesFiles) =>
        sharesFiles ? parent : new Process { Descriptors = new(parent.Descriptors), Folder = parent.Folder };
}
