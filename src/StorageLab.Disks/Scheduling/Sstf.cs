using StorageLab.Disks.Simulation;

namespace StorageLab.Disks.Scheduling;

/// <summary>
/// Shortest seek time first (SSTF), with the distance in cylinders standing for the seek time. Rotation is ignored.
/// </summary>
public sealed record Sstf : Scheduler
{
    public override string Id => "sstf";

    public override string Name => "Shortest seek first";

    public override string Description => "The request on the nearest cylinder.";

    private protected override int Order => 1;

    private protected override int Pick(ReadOnlySpan<Pending> waiting, Disk disk, double nowMs)
    {
        // Read-ahead may have moved the arm since the last request.
        disk.AdvanceTo(nowMs);

        var best = 0;
        var minDistance = int.MaxValue;
        for (var index = 0; index < waiting.Length; index++)
        {
            var distance = Math.Abs(waiting[index].Place.Cylinder - disk.Arm.Cylinder);
            if (distance < minDistance)
            {
                best = index;
                minDistance = distance;
            }
        }

        return best;
    }
}
