using StorageLab.Disks.Simulation;

namespace StorageLab.Disks.Scheduling;

public sealed record Sstf : Scheduler
{
    public override string Id => "sstf";

    public override string Name => "Shortest seek first";

    public override string Description => "The request on the nearest cylinder.";

    private protected override int Order => 1;

    private protected override int Pick(ReadOnlySpan<Pending> waiting, Disk disk, double nowMs)
    {
        disk.LookAhead(nowMs);
        var best = 0;
        var least = int.MaxValue;
        for (var index = 0; index < waiting.Length; index++)
        {
            var distance = Math.Abs(waiting[index].Place.Cylinder - disk.Arm.Cylinder);
            (best, least) = distance < least ? (index, distance) : (best, least);
        }

        return best;
    }
}
