namespace StorageLab.Disks.RangeWrites;

/// <summary>Expand-and-cancel scheduling: a range write stands for one ordinary write at each target, and the first to be chosen cancels the rest.</summary>
/// <param name="MostTargets">Expand to so many, evenly spaced; null for all.</param>
public sealed record ExpandAndCancel(int? MostTargets = null) : RangeScheduler
{
    // The targets are cut into equal shares, and each share offers its first free one.
    internal override bool Search(RangeWrite write, TargetSearch search)
    {
        var targets = write.Targets;
        var shares = Math.Min(targets, MostTargets ?? long.MaxValue);
        var hasRoom = false;
        for (var share = 0L; share < shares; share++)
        {
            for (
                var rank = (long)((Int128)targets * share / shares);
                rank < (long)((Int128)targets * (share + 1) / shares);
                rank++
            )
            {
                if (write.Target(rank) is var block && search.Taken.IsFree(block, write.Sectors))
                {
                    search.Offer(block, write.Sectors, isWrite: true);
                    hasRoom = true;
                    break;
                }
            }
        }

        return hasRoom;
    }
}
