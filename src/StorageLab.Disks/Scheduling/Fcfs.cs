using StorageLab.Disks.Simulation;

namespace StorageLab.Disks.Scheduling;

/// <summary>First come, first served (FCFS): requests are served in order of arrival.</summary>
public sealed record Fcfs : Scheduler
{
    public override string Id => "fcfs";

    public override string Name => "First come, first served";

    public override string Description => "In order of arrival.";

    private protected override int Order => 0;

    private protected override int Pick(ReadOnlySpan<Pending> waiting, Disk disk, double nowMs) => 0;
}
