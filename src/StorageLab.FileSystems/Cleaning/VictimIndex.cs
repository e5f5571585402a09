using System.Numerics;
using System.Runtime.CompilerServices;

namespace StorageLab.FileSystems.Cleaning;

/// <summary>
/// The sealed segments in order of age, under a tree of least live counts. A subtree's least count and oldest time bound its best score, so a choice
/// passes over nearly all of it. Live counts are the caller's array, in any unit.
/// </summary>
internal sealed class VictimIndex(int[] live, int fullCount, CleaningPolicy policy)
{
    public const int None = -1;

    private const int GroupShift = 4;

    private int groups = 1;
    private int[] least = [int.MaxValue, int.MaxValue];
    private int[] segmentAt = new int[1 << GroupShift];
    private long[] sealedAt = new long[1 << GroupShift];
    private int end;
    private int windowEnd;
    private int inWindow;
    private (int Position, double Score) best;

    /// <summary>For each segment, where it stands in its index. Indexes over the same segments may share one array.</summary>
    public required int[] Positions { get; init; }

    /// <summary>Whether cleaning any of them would free something.</summary>
    public bool HasDeadSpace => least[1] < fullCount;

    /// <summary>The segments whose scores have been worked out.</summary>
    public long Looks { get; private set; }

    public long SealedAt(int segment) => sealedAt[Positions[segment]];

    public void Add(int segment, long now)
    {
        if (end == segmentAt.Length)
        {
            Compact();
        }

        (segmentAt[end], sealedAt[end], Positions[segment]) = (segment, now, end);
        end++;
        Lowered(segment, live[segment]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Lowered(int segment, int count)
    {
        var tree = least;
        for (var node = groups + (Positions[segment] >> GroupShift); node > 0 && tree[node] > count; node >>= 1)
        {
            tree[node] = count;
        }
    }

    public void Remove(int segment)
    {
        var position = Positions[segment];
        (segmentAt[position], inWindow) = (None, inWindow - (position < windowEnd ? 1 : 0));
        var node = groups + (position >> GroupShift);
        least[node] = int.MaxValue;
        for (
            var at = position >> GroupShift << GroupShift;
            at < Math.Min(end, ((position >> GroupShift) + 1) << GroupShift);
            at++
        )
        {
            least[node] = segmentAt[at] == None ? least[node] : Math.Min(least[node], live[segmentAt[at]]);
        }

        for (node >>= 1; node > 0; node >>= 1)
        {
            least[node] = Math.Min(least[2 * node], least[(2 * node) + 1]);
        }
    }

    /// <summary>The policy's choice, or <see cref="None"/> if there is no segment.</summary>
    public int Choose(long now)
    {
        for (; inWindow < policy.Window && windowEnd < end; windowEnd++)
        {
            inWindow += segmentAt[windowEnd] == None ? 0 : 1;
        }

        best = (None, double.NegativeInfinity);
        Search(1, 0, groups << GroupShift, now);
        return best.Position == None ? None : segmentAt[best.Position];
    }

    private double Score(int count, int position, long now) =>
        policy.WeighsAge
            ? (now - sealedAt[position] + 1.0) * Math.Max(0, fullCount - count) / ((double)fullCount + count)
            : -count;

    private double Bound(int node, int from, long now) =>
        from >= windowEnd || least[node] == int.MaxValue ? double.NegativeInfinity : Score(least[node], from, now);

    private bool Beats(double score, int position) =>
        score > best.Score || (score == best.Score && position < best.Position);

    private void Search(int node, int from, int width, long now)
    {
        if (!Beats(Bound(node, from, now), from))
        {
            return;
        }

        if (node >= groups)
        {
            for (var position = from; position < Math.Min(windowEnd, from + width); position++, Looks++)
            {
                best =
                    segmentAt[position] != None
                    && Score(live[segmentAt[position]], position, now) is var score
                    && Beats(score, position)
                        ? (position, score)
                        : best;
            }

            return;
        }

        var half = width / 2;
        var first = Bound(2 * node, from, now) >= Bound((2 * node) + 1, from + half, now) ? 0 : 1;
        Search((2 * node) + first, from + (first * half), half, now);
        Search((2 * node) + 1 - first, from + ((1 - first) * half), half, now);
    }

    // Closes the holes, and leaves room for as many again.
    private void Compact()
    {
        var segments = segmentAt;
        var times = sealedAt;
        groups = (int)
            BitOperations.RoundUpToPowerOf2(
                (uint)(2 * (segments.Length - segments.AsSpan().Count(None)) >> GroupShift) + 1
            );
        (least, segmentAt, sealedAt) = (
            new int[2 * groups],
            new int[groups << GroupShift],
            new long[groups << GroupShift]
        );
        Array.Fill(least, int.MaxValue);
        end = 0;
        windowEnd = 0;
        inWindow = 0;
        for (var position = 0; position < segments.Length; position++)
        {
            if (segments[position] != None)
            {
                Add(segments[position], times[position]);
            }
        }
    }
}
