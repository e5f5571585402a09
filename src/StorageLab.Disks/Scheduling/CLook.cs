using StorageLab.Disks.Simulation;

namespace StorageLab.Disks.Scheduling;

public sealed record CLook : Scheduler
{
    public override string Id => "clook";

    public override string Name => "C-LOOK";

    public override string Description => "Sweeps upwards through the blocks, then starts again from the lowest.";

    private protected override int Order => 2;

    private protected override int Pick(ReadOnlySpan<Pending> waiting, Disk disk, double nowMs)
    {
        var best = 0;
        var least = ulong.MaxValue;
        for (var index = 0; index < waiting.Length; index++)
        {
            // Unsigned, a block behind the sweep lies farther than any ahead of it.
            var ahead = (ulong)(waiting[index].Request.Block - disk.LastEnd);
            (best, least) = ahead < least ? (index, ahead) : (best, least);
        }

        return best;
    }
}
