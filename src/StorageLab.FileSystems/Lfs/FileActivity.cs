namespace StorageLab.FileSystems.Lfs;

public enum StepKind : byte
{
    Read,
    Write,

    /// <summary>A change to an inode or a directory. Several changes before it goes to disk make one write.</summary>
    Update,
    Free,
}

/// <summary>Something that lies whole in the log: a file's block, a directory's block, or an inode.</summary>
/// <param name="File">Its file or, in a block trace, its extent of 1 MiB.</param>
/// <param name="Bytes">Its size.</param>
/// <param name="IsInitial">Whether it is there before the trace starts.</param>
public readonly record struct Item(int File, short Bytes, bool IsInitial);

/// <summary>One action on items with consecutive numbers. The steps of one record share a time, and the last of them ends it.</summary>
public readonly record struct LogStep(double AtMs, int First, ushort Count, StepKind Kind, bool EndsRecord = false)
{
    public IEnumerable<int> Items => Enumerable.Range(First, Count);
}

/// <summary>A trace with its names and offsets resolved, so that it can be replayed many times at little cost. Times start at zero.</summary>
public sealed class FileActivity
{
    public const int BlockBytes = 4096;
    public const int InodeBytes = 128;

    internal FileActivity(List<Item> items, List<LogStep> steps, int files)
    {
        Items = items;
        Steps = steps;
        Files = files;
        var isLive = items.Select(item => item.IsInitial).ToArray();
        var live = PeakBytes = items.Sum(item => item.IsInitial ? (long)item.Bytes : 0);
        foreach (var step in steps.Where(step => step.Kind != StepKind.Read))
        {
            for (var (item, to) = (step.First, step.Kind != StepKind.Free); item < step.First + step.Count; item++)
            {
                (live, isLive[item]) = (
                    live
                        + (
                            isLive[item] == to ? 0
                            : to ? items[item].Bytes
                            : -items[item].Bytes
                        ),
                    to
                );
                (PeakBytes, Writes) = (Math.Max(PeakBytes, live), Writes + (to ? 1 : 0));
            }
        }
    }

    /// <summary>The items written or updated.</summary>
    public long Writes { get; }

    /// <summary>The most data that is live at one time, of all that the trace touches.</summary>
    public long PeakBytes { get; }

    public double SpanMs => Steps.Count == 0 ? 0 : Steps[^1].AtMs;

    internal List<Item> Items { get; }

    internal List<LogStep> Steps { get; }

    internal int Files { get; }

    internal Entry EntryOf(int item) => new(item, Items[item].File, Items[item].Bytes);
}
