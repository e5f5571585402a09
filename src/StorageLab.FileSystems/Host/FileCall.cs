namespace StorageLab.FileSystems.Host;

public enum CallKind
{
    MakeDirectory,

    /// <summary>Makes an empty file, unless there is one.</summary>
    Create,
    Write,
    Read,

    /// <summary>Sets the length to <see cref="FileCall.Bytes"/>.</summary>
    Truncate,

    /// <summary>A directory goes with all that it holds.</summary>
    Remove,
    Rename,

    /// <summary>Looks at the attributes alone.</summary>
    Stat,

    /// <summary>Returns once all that has been written is safe.</summary>
    Sync,

    /// <summary>Syncs, and forgets all that is cached.</summary>
    Remount,

    /// <summary>The program works for <see cref="FileCall.Ms"/>, while the disk goes on.</summary>
    Compute,
}

/// <summary>One call of the file API that all simulated file systems share. A workload is a sequence of them. Paths are separated by slashes.</summary>
public readonly record struct FileCall(CallKind Kind, string Path = "", long Offset = 0, long Bytes = 0)
{
    public int Process { get; init; }

    /// <summary>The new path in a rename.</summary>
    public string? Target { get; init; }

    public double Ms { get; init; }

    public static FileCall Compute(double ms) => new(CallKind.Compute) { Ms = ms };
}

public interface IFileSystem
{
    /// <summary>The queue of its drive, which also keeps the time.</summary>
    HostDisk Queue { get; }

    /// <summary>A write makes its file, and any directory above it, if need be. Other calls on what does not exist do nothing.</summary>
    /// <exception cref="Core.InputException">The file system is full.</exception>
    void Perform(in FileCall fileCall);
}

public static class FileSystemRuns
{
    /// <summary>Performs the calls and a last sync, and returns the seconds that they took. <paramref name="tick"/> is called now and then, and may throw to stop.</summary>
    public static double Time(this IFileSystem files, IEnumerable<FileCall> calls, Action? tick = null)
    {
        var startMs = files.Queue.Clock.NowMs;
        var count = 0;
        foreach (var call in calls.Append(new FileCall(CallKind.Sync)))
        {
            files.Perform(call);
            if (count++ % 1024 == 0)
            {
                tick?.Invoke();
            }
        }

        return (files.Queue.Clock.NowMs - startMs) / 1e3;
    }
}
