using StorageLab.Disks.Simulation;

namespace StorageLab.Disks.Scheduling;

public record Sptf : Scheduler
{
    public override string Id => "sptf";

    public override string Name => "Shortest positioning time first";

    public override string Description =>
        "The request whose first sector can be reached soonest, by seek and rotation; cached reads first.";

    private protected override int Order => 3;

    /// <summary>The positioning time that is forgiven for each unit of time waited.</summary>
    private protected virtual double Weight => 0;

    private protected override int Pick(ReadOnlySpan<Pending> waiting, Disk disk, double nowMs)
    {
        var outlook = disk.LookAhead(nowMs);
        var weight = Weight;
        var best = 0;
        var least = double.MaxValue;
        for (var index = 0; index < waiting.Length; index++)
        {
            ref readonly var it = ref waiting[index];
            var cost =
                outlook.FirstSectorMs(it.Request.Block, it.Place, it.Request.Sectors, it.Request.IsWrite)
                + (weight * it.Request.ArrivalMs);
            if (cost < least)
            {
                best = index;
                least = cost;
            }
        }

        return best;
    }
}
