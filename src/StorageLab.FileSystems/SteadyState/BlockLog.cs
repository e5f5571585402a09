using System.Runtime.CompilerServices;
using StorageLab.FileSystems.Cleaning;

namespace StorageLab.FileSystems.SteadyState;

public enum Placement
{
    /// <summary>Users and the cleaner append to one segment.</summary>
    None,
    CleanedApart,

    /// <summary>A pool of segments for each class of lifetime. The policy names a victim in each, and the one that gains least from waiting is cleaned.</summary>
    ByLifetime,
}

/// <summary>A log of equal blocks, without timing or summaries. It cleans only when it must, and holds the victim's blocks in memory meanwhile.</summary>
public sealed class BlockLog
{
    private const int None = -1;
    private const int MaxClasses = 8;

    private readonly int width;
    private readonly ulong widthInverse;
    private readonly int[] slotOf;
    private readonly int[] blockIn;
    private readonly int[] live;
    private readonly VictimIndex?[] sealedIn;
    private readonly VictimIndex[] pools;
    private readonly Head[] heads;
    private readonly Stack<int> clean;
    private readonly int[] survivors;
    private readonly Lifetimes? lifetimes;
    private readonly int reserve;
    private readonly long mostLive;

    /// <summary>Blocks are numbered from 0 up to <paramref name="blocks"/>, and none is live yet.</summary>
    public BlockLog(int segments, int blocksPerSegment, int blocks, CleaningPolicy policy, Placement placement)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(blocksPerSegment, 2);
        (width, widthInverse) = (blocksPerSegment, (ulong.MaxValue / (uint)blocksPerSegment) + 1);
        (slotOf, blockIn, live, sealedIn, survivors) = (
            new int[blocks],
            new int[checked(segments * width)],
            new int[segments],
            new VictimIndex?[segments],
            new int[width]
        );
        Array.Fill(slotOf, None);
        Array.Fill(blockIn, None);
        clean = new(Enumerable.Range(0, segments).Reverse());

        // Each class ties up an open segment and one in reserve, so a volume with little spare room gets few.
        var classes =
            placement == Placement.ByLifetime ? Math.Clamp((segments - (blocks / width)) / 16, 2, MaxClasses) : 1;
        var positions = new int[segments];
        pools =
        [
            .. Enumerable.Range(0, classes).Select(_ => new VictimIndex(live, width, policy) { Positions = positions }),
        ];
        heads = new Head[placement == Placement.CleanedApart ? 2 : classes];
        lifetimes = placement == Placement.ByLifetime ? new Lifetimes(blocks, classes) : null;
        reserve = classes - 1;
        mostLive = (long)(segments - heads.Length - reserve) * width;
        CleanedByLiveCount = new long[width + 1];
    }

    public int Segments => live.Length;

    public long UserWrites { get; private set; }

    public long Copies { get; private set; }

    public long LiveBlocks { get; private set; }

    /// <summary>How many victims had each number of live blocks.</summary>
    public long[] CleanedByLiveCount { get; }

    public IEnumerable<int> LiveCountsOfSealed => live.Where((_, segment) => sealedIn[segment] is not null);

    internal ReadOnlySpan<int> SlotOf => slotOf;

    internal ReadOnlySpan<int> BlockIn => blockIn;

    internal ReadOnlySpan<int> Live => live;

    /// <exception cref="LogFullException">The block is new, and there is no room for it. Nothing has changed.</exception>
    public void Write(int block)
    {
        var isNew = slotOf[block] == None;
        if (!isNew)
        {
            Kill(slotOf[block]);
        }
        else
        {
            LiveBlocks =
                LiveBlocks < mostLive
                    ? LiveBlocks + 1
                    : throw new LogFullException("cut the volume into more segments, with fewer blocks in each");
        }

        var head = lifetimes?.ClassOnWrite(block, UserWrites, isNew) ?? 0;
        if (heads[head].Room == 0)
        {
            while (clean.Count < reserve || (clean.Count == reserve && heads[head].Room == 0))
            {
                Clean();
            }
        }

        UserWrites++;
        Append(head, block);
    }

    public void Free(int block)
    {
        if (slotOf[block] != None)
        {
            Kill(slotOf[block]);
            (slotOf[block], LiveBlocks) = (None, LiveBlocks - 1);
        }
    }

    // If a segment's blocks die at one rate, keeping it is worth this much for each live block that it houses. Copying is least when all pools clean at the same worth.
    private static double WorthOfWaiting(double u, long age) =>
        u == 0 ? 0
        : u == 1 ? double.MaxValue
        : -Math.Log(u) * u * (1 - Math.Log(u)) / (1 - u + (u * Math.Log(u))) / (age + 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Kill(int slot)
    {
        var segment = (int)Math.BigMul((ulong)slot, widthInverse, out _);
        blockIn[slot] = None;
        var count = --live[segment];
        sealedIn[segment]?.Lowered(segment, count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Append(int index, int block)
    {
        ref var head = ref Open(index);
        (slotOf[block], blockIn[head.Slot]) = (head.Slot, block);
        Advance(ref head, index, 1);
    }

    private void Append(int index, ReadOnlySpan<int> blocks)
    {
        while (!blocks.IsEmpty)
        {
            ref var head = ref Open(index);
            var count = Math.Min(head.Room, blocks.Length);
            var slot = head.Slot;
            var slots = slotOf;
            blocks[..count].CopyTo(blockIn.AsSpan(slot));
            foreach (var block in blocks[..count])
            {
                slots[block] = slot++;
            }

            Advance(ref head, index, count);
            blocks = blocks[count..];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Head Open(int index)
    {
        ref var head = ref heads[index];
        if (head.Room == 0)
        {
            head.Segment = clean.Pop();
            (head.Slot, head.Room) = (head.Segment * width, width);
        }

        return ref head;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Advance(ref Head head, int index, int count)
    {
        live[head.Segment] += count;
        head.Slot += count;
        if ((head.Room -= count) == 0)
        {
            (sealedIn[head.Segment] = pools[lifetimes is null ? 0 : index]).Add(head.Segment, UserWrites);
        }
    }

    private void Clean()
    {
        var victim = pools is [var only]
            ? only.Choose(UserWrites)
            : pools
                .Where(pool => pool.HasDeadSpace)
                .Select(pool => pool.Choose(UserWrites))
                .MinBy(segment =>
                    WorthOfWaiting((double)live[segment] / width, UserWrites - sealedIn[segment]!.SealedAt(segment))
                );
        sealedIn[victim]!.Remove(victim);
        var slots = blockIn.AsSpan(victim * width, width);
        var count = 0;
        var kept = survivors;

        // Without a branch, since which blocks are live cannot be predicted.
        foreach (var block in slots)
        {
            kept[count] = block;
            count += ~block >>> 31;
        }

        slots.Fill(None);
        (sealedIn[victim], live[victim], Copies) = (null, 0, Copies + count);
        CleanedByLiveCount[count]++;
        clean.Push(victim);
        if (lifetimes is null)
        {
            Append(heads.Length - 1, kept.AsSpan(0, count));
            return;
        }

        foreach (var block in kept.AsSpan(0, count))
        {
            Append(lifetimes.ClassOnCopy(block, UserWrites), block);
        }
    }

    private struct Head
    {
        public int Segment;
        public int Slot;
        public int Room;
    }
}
