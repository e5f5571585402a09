using StorageLab.Disks;
using StorageLab.Disks.Simulation;

namespace StorageLab.FileSystems.Lfs;

/// <summary>One queue, in order of arrival, for users' requests and the cleaner's. The volume's segments are spread evenly over the whole drive.</summary>
internal sealed class LogDisk(Drive drive, int segments, int segmentBytes, LfsStatistics statistics)
{
    // A log must know that its writes are on the platters.
    private readonly Disk disk = new(drive with { Cache = drive.Cache with { WriteBack = WriteBack.Off } });
    private readonly double stride =
        (drive.Geometry.CapacitySectors - Math.Ceiling((double)segmentBytes / drive.Geometry.SectorBytes))
        / (segments - 1);
    private readonly Queue<double> cleanerEnds = [];
    private readonly List<(long Address, int Bytes)> cleanerWrites = [];
    private double cleanerWritesAtMs;
    private double freeAtMs;

    /// <summary>The end of users' latest request.</summary>
    public double UserEndMs { get; private set; }

    public long TrackBytes { get; } = (long)drive.Geometry.Zones[0].SectorsPerTrack * drive.Geometry.SectorBytes;

    public void ForUser(long address, int bytes, bool isWrite, double arrivalMs)
    {
        CatchUp(arrivalMs);
        while (cleanerEnds.TryPeek(out var end) && end <= arrivalMs)
        {
            cleanerEnds.Dequeue();
        }

        statistics.CleanerRequestsMet += cleanerEnds.Count;
        statistics.QueueDelaysMs.Add(Math.Max(0, freeAtMs - arrivalMs));
        var busyMs = Serve(address, bytes, isWrite, arrivalMs);
        statistics.LogWrites = isWrite
            ? (statistics.LogWrites.Ms + busyMs, statistics.LogWrites.Bytes + bytes)
            : statistics.LogWrites;
        UserEndMs = freeAtMs;
    }

    public void CleanerRead(long address, int bytes, double arrivalMs)
    {
        CatchUp(double.MaxValue);
        ForCleaner(address, bytes, isWrite: false, arrivalMs);
        (cleanerWritesAtMs, statistics.CleanerReadBytes) = (freeAtMs, statistics.CleanerReadBytes + bytes);
    }

    /// <summary>It is issued when the cleaner's reads are done, so users' requests may get in before it.</summary>
    public void CleanerWrite(long address, int bytes) => cleanerWrites.Add((address, bytes));

    /// <summary>Issues the cleaner's writes if they are due by then. Returns when the disk is free; infinity while they still wait.</summary>
    public double CatchUp(double nowMs)
    {
        if (cleanerWrites.Count > 0 && cleanerWritesAtMs <= nowMs)
        {
            cleanerWrites.ForEach(write => ForCleaner(write.Address, write.Bytes, isWrite: true, cleanerWritesAtMs));
            cleanerWrites.Clear();
        }

        return cleanerWrites.Count > 0 ? double.PositiveInfinity : freeAtMs;
    }

    private void ForCleaner(long address, int bytes, bool isWrite, double arrivalMs)
    {
        statistics.CleanerMs += Serve(address, bytes, isWrite, arrivalMs);
        cleanerEnds.Enqueue(freeAtMs);
    }

    private double Serve(long address, int bytes, bool isWrite, double arrivalMs)
    {
        var (segment, offset) = Math.DivRem(address, segmentBytes);
        var (first, sectors) = disk.Geometry.SectorsCovering(offset, bytes);
        var startMs = Math.Max(arrivalMs, freeAtMs);
        freeAtMs = disk.Serve((long)(segment * stride) + first, sectors, isWrite, startMs).EndMs;
        return freeAtMs - startMs;
    }
}
