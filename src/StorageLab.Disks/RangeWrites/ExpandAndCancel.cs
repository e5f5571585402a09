namespace StorageLab.Disks.RangeWrites;

/// <summary>
/// Expand-and-cancel scheduling. A range write stands for one ordinary write at each target, and the first of those to
/// be chosen cancels the rest.
/// </summary>
/// <remarks>
/// The method is from section 4 of Anand and others, "Avoiding File System Micromanagement with Range Writes".
/// </remarks>
/// <param name="MostTargets">The maximum number of targets, which are evenly spaced, or null to expand to all.</param>
public sealed record ExpandAndCancel(int? MostTargets = null) : RangeScheduler
{
    internal override bool Search(RangeWrite write, TargetSearch search)
    {
        // The targets are cut into equal shares, and each share offers its first free one.
        var targets = write.Targets;
        var shares = Math.Min(targets, MostTargets ?? long.MaxValue);
        var hasRoom = false;
        for (var share = 0L; share < shares; share++)
        {
            var firstRank = (long)((Int128)targets * share / shares);
            var endRank = (long)((Int128)targets * (share + 1) / shares);
            hasRoom |= OfferFirstFree(write, search, firstRank, endRank);
        }

        return hasRoom;
    }

    private static bool OfferFirstFree(RangeWrite write, TargetSearch search, long firstRank, long endRank)
    {
        for (var rank = firstRank; rank < endRank; rank++)
        {
            if (search.OfferTargetIfFree(write.TargetAt(rank), write.Sectors))
            {
                return true;
            }
        }

        return false;
    }
}
