namespace StorageLab.Disks.Simulation;

/// <summary>A read or a write of consecutive blocks.</summary>
/// <param name="Block">The first block.</param>
/// <param name="Sectors">The number of blocks, which is at least one.</param>
/// <param name="IsWrite">Whether it is a write, and not a read.</param>
/// <param name="ArrivalMs">When the host issued it.</param>
/// <param name="Tag">Any value that the caller wants handed back with the completion.</param>
public readonly record struct DiskRequest(long Block, long Sectors, bool IsWrite, double ArrivalMs = 0, long Tag = 0);

/// <summary>Receives each request as it is served, in order of completion.</summary>
public delegate void CompletionVisitor(in DiskRequest request, in Service service);

/// <summary>A request in the drive's queue, with the place of its first block.</summary>
/// <remarks>It has fields and not properties, so that a scheduler's scan copies nothing.</remarks>
internal readonly struct Pending(DiskRequest request, Place place)
{
    public readonly DiskRequest Request = request;
    public readonly Place Place = place;
}
