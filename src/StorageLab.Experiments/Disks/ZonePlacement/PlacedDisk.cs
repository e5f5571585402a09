using StorageLab.Disks;
using StorageLab.Disks.Placement;
using StorageLab.Disks.Simulation;

namespace StorageLab.Experiments.Disks;

/// <summary>A simulated drive on which some extents have been moved to one edge.</summary>
internal sealed class PlacedDisk
{
    private readonly Drive drive;
    private readonly long extentSectors;
    private readonly ExtentMap map;
    private readonly Disk disk;
    private double freeAtMs;

    /// <param name="chosenExtents">The extents to move.</param>
    /// <param name="outwards">True to move them to the outer edge, and false to the inner.</param>
    public PlacedDisk(Drive drive, long extentSectors, IReadOnlyList<long> chosenExtents, bool outwards)
    {
        this.drive = drive;
        this.extentSectors = extentSectors;
        ChosenExtents = chosenExtents;
        map = new ExtentMap(drive.Geometry.CapacitySectors, extentSectors, chosenExtents, outwards);
        disk = new Disk(drive);

        // No confidence interval is reported, so the totals need not know how many requests will come.
        Totals = new ServiceTotals(disk, expectedRequests: long.MaxValue);
    }

    public IReadOnlyList<long> ChosenExtents { get; }

    /// <summary>The drive's times so far. Each piece of a request that was split counts as a request.</summary>
    public ServiceTotals Totals { get; }

    /// <summary>
    /// Serves a request, in pieces if its extents no longer lie together. It keeps its time of arrival, so that
    /// read-ahead has the pauses that it had in the trace.
    /// </summary>
    public void Serve(in DiskRequest request)
    {
        var servedSectors = 0L;
        while (servedSectors < request.Sectors)
        {
            var (block, sectors) = map.Locate(request.Block + servedSectors, request.Sectors - servedSectors);
            var service = disk.Serve(block, sectors, request.IsWrite, Math.Max(freeAtMs, request.ArrivalMs));
            Totals.Add(service);
            freeAtMs = service.EndMs;
            servedSectors += sectors;
        }
    }

    /// <summary>Returns how many seconds an idle drive needs to bring the extents to their new places.</summary>
    public double SimulateMoveSeconds()
    {
        var idleDisk = new Disk(drive);
        var nowMs = 0.0;
        foreach (var (one, other) in map.Swaps)
        {
            nowMs = idleDisk.Serve(one, extentSectors, isWrite: false, nowMs).EndMs;
            nowMs = idleDisk.Serve(other, extentSectors, isWrite: false, nowMs).EndMs;
            nowMs = idleDisk.Serve(other, extentSectors, isWrite: true, nowMs).EndMs;
            nowMs = idleDisk.Serve(one, extentSectors, isWrite: true, nowMs).EndMs;
        }

        return Math.Max(nowMs, idleDisk.CleanAtMs) / 1e3;
    }
}
