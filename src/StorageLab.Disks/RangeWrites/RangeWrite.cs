using StorageLab.Core;

namespace StorageLab.Disks.RangeWrites;

/// <summary>The blocks from <paramref name="Start"/> up to, but not including, <paramref name="End"/>.</summary>
public readonly record struct BlockRange(long Start, long End);

/// <summary>A write that the drive may put anywhere in a list of ranges, whole and in order, at a multiple of the alignment.</summary>
public sealed record RangeWrite(IReadOnlyList<BlockRange> Ranges, int Sectors, int Alignment = 1)
{
    /// <summary>The number of places where it could go on an empty disk.</summary>
    public long Targets => Ranges.Sum(TargetsIn);

    internal long FirstTarget(long from) => (from + Alignment - 1) / Alignment * Alignment;

    internal long TargetsIn(BlockRange range) =>
        FirstTarget(range.Start) + Sectors > range.End
            ? 0
            : ((range.End - Sectors - FirstTarget(range.Start)) / Alignment) + 1;

    /// <summary>The target of this rank, counted through the ranges in their order.</summary>
    internal long Target(long rank)
    {
        var range = 0;
        for (; rank >= TargetsIn(Ranges[range]); range++)
        {
            rank -= TargetsIn(Ranges[range]);
        }

        return FirstTarget(Ranges[range].Start) + (rank * Alignment);
    }
}

/// <summary>A range write has no room left: other writes since the last barrier have taken it, or may yet.</summary>
public sealed class RangeFullException(RangeWrite write)
    : InputException(
        $"A write of {write.Sectors} sectors has no room left in its ranges, which start at block {write.Ranges[0].Start}. Give it larger ranges, or issue barriers more often."
    );
