using StorageLab.Disks.Simulation;

namespace StorageLab.Disks.RangeWrites;

/// <summary>A way to find a range write's best target. Both choose the request and target that can be reached soonest.</summary>
public abstract record RangeScheduler
{
    /// <summary>Offers the search this write's free targets. False if it has none at all.</summary>
    internal abstract bool Search(RangeWrite write, TargetSearch search);
}

/// <summary>One scheduling decision: the best request and target so far, and a count of the service times estimated.</summary>
internal sealed class TargetSearch(Disk disk, TakenBlocks taken)
{
    public Disk Disk => disk;

    public TakenBlocks Taken => taken;

    /// <summary>For each distance in cylinders, the least time to move that far or farther.</summary>
    public double[] LeastMoveMs { get; } = disk.Arm.LeastWriteMoves();

    public Outlook Outlook { get; private set; }

    public long Estimates { get; set; }

    /// <summary>The request whose targets are being offered.</summary>
    public int Index { get; set; }

    public (double AtMs, int Index, long Block) Best { get; private set; }

    public void Begin(double nowMs) => (Outlook, Best) = (disk.LookAhead(nowMs), (double.MaxValue, -1, -1));

    public void Offer(long block, long sectors, bool isWrite, bool isFixed = false)
    {
        Estimates++;
        var place = disk.Geometry.Locate(block);
        var atMs = Outlook.FirstSectorMs(block, place, sectors, isWrite);

        // The last sectors of a track can be started on soonest, as they need least data. Unchecked, the drive would favour just the targets that then stall.
        atMs += !isFixed && atMs < Best.AtMs ? Outlook.StallMs(block, place, sectors, atMs) : 0;
        Best = atMs < Best.AtMs ? (atMs, Index, block) : Best;
    }
}
