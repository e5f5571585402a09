namespace StorageLab.FileSystems.Lfs;

public enum StepKind : byte
{
    Read,
    Write,

    /// <summary>A change to an inode or a directory. Several changes before it goes to disk make one write.</summary>
    Update,
    Free,
}

/// <summary>
/// One action on items with consecutive numbers. The steps of one trace record share a time, and the last of them has
/// <paramref name="EndsRecord"/> set.
/// </summary>
public readonly record struct LogStep(double AtMs, int First, ushort Count, StepKind Kind, bool EndsRecord = false)
{
    public IEnumerable<int> Items => Enumerable.Range(First, Count);
}
