using StorageLab.Disks.Simulation;

namespace StorageLab.Disks.Scheduling;

/// <summary>Chooses the next request for a <see cref="QueuedDisk"/>.</summary>
internal interface IPicker
{
    /// <summary>
    /// Returns the index of the request to start now. There is at least one waiting request, and they are in order of
    /// arrival.
    /// </summary>
    int Pick(Span<Pending> waiting, Disk disk, double nowMs);
}
