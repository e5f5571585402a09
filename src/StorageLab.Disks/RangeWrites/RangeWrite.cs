namespace StorageLab.Disks.RangeWrites;

/// <summary>The blocks from <paramref name="Start"/> up to, but not including, <paramref name="End"/>.</summary>
public readonly record struct BlockRange(long Start, long End);

/// <summary>
/// A write that the drive may put anywhere in a list of ranges, whole and in order, at a multiple of the alignment.
/// Each block at which it could start is a target.
/// </summary>
public sealed record RangeWrite(IReadOnlyList<BlockRange> Ranges, int Sectors, int Alignment = 1)
{
    /// <summary>The number of places where it could go on an empty disk.</summary>
    public long Targets => Ranges.Sum(CountTargetsIn);

    internal long AlignUp(long block) => (block + Alignment - 1) / Alignment * Alignment;

    internal long CountTargetsIn(BlockRange range)
    {
        var firstTarget = AlignUp(range.Start);
        if (firstTarget + Sectors > range.End)
        {
            return 0;
        }

        return ((range.End - Sectors - firstTarget) / Alignment) + 1;
    }

    /// <summary>Returns the target of this rank, counting from zero through the ranges in their order.</summary>
    internal long TargetAt(long rank)
    {
        var index = 0;
        while (rank >= CountTargetsIn(Ranges[index]))
        {
            rank -= CountTargetsIn(Ranges[index]);
            index++;
        }

        return AlignUp(Ranges[index].Start) + (rank * Alignment);
    }
}
