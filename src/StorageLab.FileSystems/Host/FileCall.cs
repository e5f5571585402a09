namespace StorageLab.FileSystems.Host;

public enum CallKind
{
    MakeDirectory,

    /// <summary>Makes an empty file, unless the file exists.</summary>
    Create,
    Write,
    Read,

    /// <summary>Sets the length to <see cref="FileCall.Bytes"/>.</summary>
    Truncate,

    /// <summary>Removes a file, or a directory with all that it holds.</summary>
    Remove,
    Rename,

    /// <summary>Reads only the attributes.</summary>
    Stat,

    /// <summary>Returns once all that has been written is safe.</summary>
    Sync,

    /// <summary>Syncs, and forgets all that is cached.</summary>
    Remount,

    /// <summary>The program works for <see cref="FileCall.Ms"/>, while the disk goes on.</summary>
    Compute,
}

/// <summary>
/// One call of the file API that all simulated file systems share. A workload is a sequence of calls. The names in a
/// path are separated by slashes.
/// </summary>
public readonly record struct FileCall(CallKind Kind, string Path = "", long Offset = 0, long Bytes = 0)
{
    /// <summary>The number of the calling process, by which ext2 chooses where a file starts.</summary>
    public int Process { get; init; }

    /// <summary>The new path in a rename.</summary>
    public string? Target { get; init; }

    /// <summary>The duration of a <see cref="CallKind.Compute"/> call.</summary>
    public double Ms { get; init; }

    public static FileCall Compute(double ms) => new(CallKind.Compute) { Ms = ms };
}
