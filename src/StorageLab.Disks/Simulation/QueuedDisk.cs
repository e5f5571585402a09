using StorageLab.Disks.Scheduling;

namespace StorageLab.Disks.Simulation;

/// <summary>
/// A drive's queue. It holds up to a depth of requests, the one in service included; more wait at the host, in order. When a request ends, the
/// next is chosen before another can be sent, so the choice is among one fewer than the depth. Memory does not grow with the number of requests.
/// </summary>
public sealed class QueuedDisk
{
    private readonly Disk disk;
    private readonly IPicker picker;
    private readonly int depth;
    private readonly CompletionVisitor onCompleted;
    private readonly Pending[] pending;
    private int first;
    private int count;
    private double admittedMs;

    public QueuedDisk(Disk disk, Scheduler scheduler, int depth, CompletionVisitor onCompleted)
        : this(disk, (IPicker)scheduler, depth, onCompleted) { }

    internal QueuedDisk(Disk disk, IPicker picker, int depth, CompletionVisitor onCompleted)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(depth, 1);
        this.disk = disk;
        this.picker = picker;
        this.depth = depth;
        this.onCompleted = onCompleted;
        pending = new Pending[(2 * depth) + 64];
    }

    /// <summary>For a queue in the host, which sends one command at a time: the least time from the end of one to the start of the next.</summary>
    public double TurnaroundMs { get; init; }

    /// <summary>The end of the latest request that has been started.</summary>
    public double FreeAtMs { get; private set; }

    /// <summary>Open loop: the request arrives at its own time, which is not before the last one's.</summary>
    public void Submit(in DiskRequest request)
    {
        while (count > 0 && FreeAtMs <= request.ArrivalMs)
        {
            ServeNext(FreeAtMs);
        }

        admittedMs = Math.Max(admittedMs, request.ArrivalMs);
        WaitForRoom();
        Admit(request);
    }

    /// <summary>Closed loop: the request arrives as soon as the queue has room for it.</summary>
    public void SubmitWhenRoom(in DiskRequest request)
    {
        WaitForRoom();
        Admit(request with { ArrivalMs = admittedMs });
    }

    /// <summary>Starts the next queued request, if any, for a host that waits and will send nothing before it starts.</summary>
    public void ServeOne()
    {
        if (count > 0)
        {
            ServeNext(FreeAtMs);
        }
    }

    /// <summary>Serves all that is queued. Later requests come after it.</summary>
    public void Drain()
    {
        while (count > 0)
        {
            ServeNext(FreeAtMs);
        }

        admittedMs = Math.Max(admittedMs, FreeAtMs);
    }

    internal void WaitForRoom()
    {
        while (count + (FreeAtMs > admittedMs ? 1 : 0) >= depth)
        {
            admittedMs = Math.Max(admittedMs, FreeAtMs);
            if (count > 0)
            {
                ServeNext(admittedMs);
            }
        }
    }

    private void Admit(in DiskRequest request)
    {
        disk.CheckRange(request.Block, request.Sectors);
        if (first + count == pending.Length)
        {
            pending.AsSpan(first, count).CopyTo(pending);
            first = 0;
        }

        pending[first + count++] = new Pending(request, disk.Geometry.Locate(request.Block));
        if (FreeAtMs <= admittedMs)
        {
            ServeNext(admittedMs);
        }
    }

    // The queue stays in order of arrival. Older requests move up to close the gap, so taking the oldest costs nothing.
    private void ServeNext(double nowMs)
    {
        nowMs = double.MaxNative(nowMs, FreeAtMs + TurnaroundMs);
        var waiting = pending.AsSpan(first, count);
        var index = picker.Pick(waiting, disk, nowMs);
        var request = waiting[index].Request;
        var place = waiting[index].Place;
        waiting[..index].CopyTo(waiting[1..]);
        first = first + 1;
        count = count - 1;
        var service = disk.Serve(request.Block, place, request.Sectors, request.IsWrite, nowMs);
        FreeAtMs = service.EndMs;
        onCompleted(request, service);
    }
}
