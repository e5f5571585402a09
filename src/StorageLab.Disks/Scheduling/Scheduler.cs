using StorageLab.Core;
using StorageLab.Disks.Simulation;

namespace StorageLab.Disks.Scheduling;

internal interface IPicker
{
    /// <summary>The index of the request to start now. They stand in order of arrival, and there is one at least.</summary>
    int Pick(Span<Pending> waiting, Disk disk, double nowMs);
}

/// <summary>A rule for which queued request goes next. It holds no state. Each subclass is found and offered without further registration.</summary>
public abstract record Scheduler : IPicker
{
    public static IReadOnlyList<Scheduler> All { get; } =
    [.. Discovery.Instances<Scheduler>(typeof(Scheduler).Assembly).OrderBy(scheduler => scheduler.Order)];

    public abstract string Id { get; }

    public abstract string Name { get; }

    public abstract string Description { get; }

    /// <summary>Its place in lists, the simplest first.</summary>
    private protected abstract int Order { get; }

    int IPicker.Pick(Span<Pending> waiting, Disk disk, double nowMs) =>
        waiting.Length == 1 ? 0 : Pick(waiting, disk, nowMs);

    private protected abstract int Pick(ReadOnlySpan<Pending> waiting, Disk disk, double nowMs);
}
