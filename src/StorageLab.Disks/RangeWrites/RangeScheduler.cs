namespace StorageLab.Disks.RangeWrites;

/// <summary>
/// A way to find a range write's best target. With every scheduler, the drive takes the request and the target that it
/// can reach soonest.
/// </summary>
public abstract record RangeScheduler
{
    /// <summary>Offers the write's free targets to the search. Returns false if it has none at all.</summary>
    internal abstract bool Search(RangeWrite write, TargetSearch search);
}
