using StorageLab.Disks;
using StorageLab.Disks.RangeWrites;
using StorageLab.Disks.Scheduling;
using StorageLab.Disks.Simulation;

namespace StorageLab.FileSystems.Host;

/// <summary>The time of a host that does one thing at a time. Only computing and waiting for a disk move it.</summary>
public sealed class HostClock
{
    public double NowMs { get; set; }
}

/// <summary>A drive as its host sees it: requests are started, and waited for or not. The host learns of a completion, and of a range write's address, only when it has happened.</summary>
public sealed class HostDisk
{
    /// <summary>A ticket that is always done.</summary>
    public const long NoTicket = 0;

    private readonly QueuedDisk? plain;
    private readonly RangeDisk? ranged;
    private readonly Disk disk;
    private readonly int depth;
    private readonly Dictionary<long, bool> isRangeWriteByTicket = [];
    private readonly Queue<(long Ticket, long Sector, double EndMs)> served = [];
    private long lastTicket;
    private int unplaced;

    private HostDisk(Drive drive, int depth, double? turnaroundMs, HostClock clock)
    {
        disk = new Disk(drive);
        this.depth = depth;
        Clock = clock;
        Totals = new ServiceTotals(disk, long.MaxValue);
        plain = turnaroundMs is { } gap
            ? new QueuedDisk(disk, new CLook(), depth, OnServed) { TurnaroundMs = gap }
            : null;
        ranged = plain is null ? new RangeDisk(disk, new Hierarchical(), depth, OnServed) : null;
    }

    /// <summary>For each request, as the drive starts it.</summary>
    public event CompletionVisitor? Served;

    public HostClock Clock { get; }

    /// <summary>The host's own time for each request that it starts.</summary>
    public double RequestCostMs { get; set; }

    public Geometry Geometry => disk.Geometry;

    public ServiceTotals Totals { get; }

    /// <summary>The addresses of range writes that have completed, for their owner to take.</summary>
    public Queue<(long Ticket, long Sector)> Placed { get; } = [];

    /// <summary>The drive queues requests and range writes itself, and serves what it can reach soonest. Two drives of one host share a clock.</summary>
    public static HostDisk Tagged(Drive drive, int depth, HostClock? clock = null) =>
        new(drive, depth, null, clock ?? new HostClock());

    /// <summary>As in BSD, the driver sorts up to 64 requests by address and sends one at a time. It takes no range writes.</summary>
    public static HostDisk Elevator(Drive drive, double turnaroundMs) => new(drive, 64, turnaroundMs, new HostClock());

    /// <summary>Waits while the queue is full, and returns a ticket for <see cref="Wait"/>.</summary>
    public long Start(long sector, long sectors, bool isWrite)
    {
        var request = new DiskRequest(
            sector,
            sectors,
            isWrite,
            Tag: Admit(isRangeWrite: false),
            ArrivalMs: Clock.NowMs
        );
        plain?.Submit(request);
        ranged?.Submit(request, whenRoom: false);
        return request.Tag;
    }

    /// <summary>Its ranges must leave out every address taken from <see cref="Placed"/> so far, and have room whatever the other outstanding writes choose.</summary>
    public long Start(RangeWrite write)
    {
        var ticket = Admit(isRangeWrite: true);
        (ranged ?? throw new InvalidOperationException("This queue takes no range writes.")).Submit(
            write,
            Clock.NowMs,
            ticket
        );
        return ticket;
    }

    public void Wait(long ticket)
    {
        while (isRangeWriteByTicket.ContainsKey(ticket))
        {
            WaitForOne();
        }
    }

    public void WaitForAll()
    {
        while (isRangeWriteByTicket.Count > 0)
        {
            WaitForOne();
        }
    }

    /// <summary>Also waits until the drive's own cache is on the platters.</summary>
    public void Flush()
    {
        WaitForAll();
        Clock.NowMs = Math.Max(Clock.NowMs, disk.CleanAtMs);
    }

    private long Admit(bool isRangeWrite)
    {
        Clock.NowMs += RequestCostMs;
        while (isRangeWriteByTicket.Count >= depth)
        {
            WaitForOne();
        }

        // Once the host knows where every range write went, the drive need not remember.
        if (unplaced == 0 && Placed.Count == 0)
        {
            ranged?.Barrier();
        }

        unplaced += isRangeWrite ? 1 : 0;
        isRangeWriteByTicket.Add(++lastTicket, isRangeWrite);
        return lastTicket;
    }

    private void WaitForOne()
    {
        if (served.Count == 0)
        {
            plain?.ServeOne();
            ranged?.ServeOne();
        }

        var (ticket, sector, endMs) = served.Dequeue();
        Clock.NowMs = Math.Max(Clock.NowMs, endMs);
        if (isRangeWriteByTicket.Remove(ticket, out var isRangeWrite) && isRangeWrite)
        {
            unplaced--;
            Placed.Enqueue((ticket, sector));
        }
    }

    private void OnServed(in DiskRequest request, in Service service)
    {
        Totals.Add(service);
        served.Enqueue((request.Tag, request.Block, service.EndMs));
        Served?.Invoke(request, service);
    }
}
