namespace StorageLab.Traces.Strace;

/// <summary>The processes of a trace, and what each inherits.</summary>
internal sealed class ProcessTable
{
    private readonly Dictionary<string, TracedProcess> processes = [];
    private readonly List<(string Parent, bool SharesFiles)> unfinishedForks = [];

    // These children made a call before their parent's fork returned.
    private readonly HashSet<string> earlyChildren = [];

    public static bool IsFork(string call) =>
        call.StartsWith("clone", StringComparison.Ordinal)
        || call.StartsWith("fork", StringComparison.Ordinal)
        || call.StartsWith("vfork", StringComparison.Ordinal);

    /// <summary>
    /// Tells whether the text of a fork has the flag with which the child shares its parent's descriptors.
    /// </summary>
    public static bool SharesFiles(string text) => text.Contains("CLONE_FILES", StringComparison.Ordinal);

    public TracedProcess GetOrAdd(string pid)
    {
        if (!processes.TryGetValue(pid, out var process))
        {
            process = InferProcess(pid);
            processes[pid] = process;
        }

        return process;
    }

    /// <summary>Notes a call that has not returned yet.</summary>
    public void BeginCall(string pid, string call)
    {
        GetOrAdd(pid);
        if (IsFork(call))
        {
            unfinishedForks.Add((pid, SharesFiles(call)));
        }
    }

    public void FinishFork(string parent, string child, bool sharesFiles)
    {
        unfinishedForks.RemoveAll(fork => fork.Parent == parent);
        if (!earlyChildren.Remove(child))
        {
            processes[child] = GetOrAdd(parent).Fork(sharesFiles);
        }
    }

    public void Remove(string pid)
    {
        unfinishedForks.RemoveAll(fork => fork.Parent == pid);
        processes.Remove(pid);
    }

    /// <summary>Works out the state of a process whose pid no finished fork has announced.</summary>
    private TracedProcess InferProcess(string pid)
    {
        // A child can run before its parent's call returns, so a new pid belongs to the oldest fork in progress.
        if (unfinishedForks.Count > 0)
        {
            var (parent, sharesFiles) = unfinishedForks[0];
            unfinishedForks.RemoveAt(0);
            earlyChildren.Add(pid);
            return processes[parent].Fork(sharesFiles);
        }

        // On a terminal, the first process goes without a pid while it is alone.
        return processes.GetValueOrDefault("") ?? new TracedProcess();
    }
}
