using StorageLab.Core.Statistics;
using StorageLab.Disks.Simulation;

namespace StorageLab.Experiments.Disks;

/// <summary>The statistics of a replay. They are gathered as its requests complete, in fixed memory.</summary>
internal sealed class ReplayStatistics(Disk disk, long expectedRequests)
{
    // Below a microsecond, a gap is a rounding error.
    private const double MinIdleGapMs = 1e-3;

    private double totalQueueMs;
    private double totalSectors;
    private long cacheHits;

    public ServiceTotals Totals { get; } = new(disk, expectedRequests);

    public StreamingDistribution ResponsesMs { get; } = new();

    public StreamingDistribution IdleGapsMs { get; } = new();

    /// <summary>The time that requests were outstanding in each bin of time, summed over the requests.</summary>
    public TimeSeries OutstandingMs { get; } = new();

    /// <summary>The sectors of the requests that completed in each bin of time.</summary>
    public TimeSeries CompletedSectors { get; } = new();

    public long Reads { get; private set; }

    public int SectorBytes => disk.Geometry.SectorBytes;

    public double ElapsedMs => Totals.BusyUntilMs;

    public double MeanQueueMs => totalQueueMs / Totals.Requests;

    public double RequestsPerSecond => Totals.Requests / ElapsedMs * 1000;

    public double MegabytesPerSecond => totalSectors * SectorBytes / ElapsedMs / 1000;

    public double BusyPercent => 100 * Totals.BusyMs / ElapsedMs;

    /// <summary>The mean number of requests that were waiting or in service, by Little's law.</summary>
    public double MeanOutstanding => ResponsesMs.Sum / ElapsedMs;

    public double ReadHitPercent => 100.0 * cacheHits / Reads;

    /// <summary>Counts a request. It must be called right after the disk has served that request.</summary>
    public void Add(in DiskRequest request, in Service service)
    {
        var idleMs = service.StartMs - Totals.BusyUntilMs;
        if (idleMs > MinIdleGapMs)
        {
            IdleGapsMs.Add(idleMs);
        }

        Totals.Add(service);
        ResponsesMs.Add(service.EndMs - request.ArrivalMs);
        OutstandingMs.AddInterval(request.ArrivalMs, service.EndMs);
        CompletedSectors.Add(service.EndMs, request.Sectors);
        totalQueueMs += service.StartMs - request.ArrivalMs;
        totalSectors += request.Sectors;
        Reads += request.IsWrite ? 0 : 1;
        cacheHits += service.IsHit ? 1 : 0;
    }
}
