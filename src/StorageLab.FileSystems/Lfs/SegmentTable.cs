using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using StorageLab.FileSystems.Cleaning;

namespace StorageLab.FileSystems.Lfs;

/// <summary>An item in a segment or, as <see cref="SegmentTable.Filler"/>, a stretch of data that the trace never touches.</summary>
internal readonly record struct Entry(int Item, int File, int Bytes, int Offset = 0);

/// <summary>Where every item lies, how much of each segment is live, and which segments are clean.</summary>
internal sealed class SegmentTable
{
    public const int Filler = -1;
    public const long Nowhere = -1;

    private readonly List<Item> items;
    private readonly LfsOptions options;
    private readonly long[] addresses;
    private readonly int[] liveBytes;
    private readonly List<Entry>?[] entries;
    private readonly bool[] isSealed;
    private readonly VictimIndex victims;
    private readonly SortedSet<(long Rank, int Segment)> clean = [];
    private readonly Stack<List<Entry>> spareLists = [];
    private long clock;

    public SegmentTable(int segments, List<Item> items, LfsOptions options)
    {
        (this.items, this.options, addresses) = (items, options, new long[items.Count]);
        (liveBytes, entries, isSealed) = (new int[segments], new List<Entry>?[segments], new bool[segments]);
        Array.Fill(addresses, Nowhere);

        // The summary takes the place of one block, so a segment with that much room has nothing to give.
        victims = new VictimIndex(liveBytes, options.SegmentBytes - FileActivity.BlockBytes, options.Policy)
        {
            Positions = new int[segments],
        };
    }

    public int Count => liveBytes.Length;

    public int CleanCount => clean.Count;

    public long Emptied { get; private set; }

    public long AddressOf(int item) => addresses[item];

    public int LiveBytes(int segment) => liveBytes[segment];

    public bool IsClean(int segment) => entries[segment] is null;

    /// <summary><see cref="VictimIndex.None"/> if no cleaning would free anything.</summary>
    public int ChooseVictim() => victims.HasDeadSpace ? victims.Choose(clock) : VictimIndex.None;

    /// <summary>In order of offset. The list is the segment's own, and lasts until its release.</summary>
    public List<Entry> LiveEntries(int segment)
    {
        var all = CollectionsMarshal.AsSpan(entries[segment]);
        var start = (long)segment * options.SegmentBytes;
        var count = 0;
        foreach (var entry in all)
        {
            all[count] = entry;
            count +=
                entry.Item == Filler ? 1 : Unsafe.BitCast<bool, byte>(addresses[entry.Item] == start + entry.Offset);
        }

        CollectionsMarshal.SetCount(entries[segment]!, count);
        return entries[segment]!;
    }

    /// <summary>The segment that has been clean longest or, when packing toward the spindle, the outermost or the innermost.</summary>
    public int TakeClean(bool innermost)
    {
        var taken =
            clean.Count == 0 ? throw new LogFullException()
            : innermost ? clean.Max
            : clean.Min;
        clean.Remove(taken);
        return taken.Segment;
    }

    /// <summary>An item's old copy has been freed, or lies in the segment that is being cleaned.</summary>
    public void Put(int segment, Entry entry)
    {
        if (entry.Item != Filler)
        {
            addresses[entry.Item] = ((long)segment * options.SegmentBytes) + entry.Offset;
        }

        (entries[segment] ??= spareLists.TryPop(out var spare) ? spare : []).Add(entry);
        liveBytes[segment] += entry.Bytes;
    }

    public void Free(int item)
    {
        if (addresses[item] == Nowhere)
        {
            return;
        }

        var segment = (int)(addresses[item] / options.SegmentBytes);
        (addresses[item], liveBytes[segment]) = (Nowhere, liveBytes[segment] - items[item].Bytes);
        if (isSealed[segment])
        {
            victims.Lowered(segment, liveBytes[segment]);
            ReleaseIfEmpty(segment);
        }
    }

    public void Seal(int segment)
    {
        isSealed[segment] = true;
        victims.Add(segment, ++clock);
        ReleaseIfEmpty(segment);
    }

    /// <summary>The segment is being cleaned, and stays in use until it is released.</summary>
    public void Unseal(int segment)
    {
        isSealed[segment] = false;
        victims.Remove(segment);
    }

    public void Release(int segment)
    {
        if (entries[segment] is { } list)
        {
            list.Clear();
            spareLists.Push(list);
        }

        (entries[segment], liveBytes[segment]) = (null, 0);
        clean.Add((options.Placement == CleanerPlacement.TowardSpindle ? 0 : clock, segment));
    }

    private void ReleaseIfEmpty(int segment)
    {
        if (liveBytes[segment] == 0)
        {
            Unseal(segment);
            Release(segment);
            Emptied++;
        }
    }
}
