using StorageLab.Core;

namespace StorageLab.Disks.Simulation;

/// <summary>Simulates a drive that serves one request at a time. Times are in ms.</summary>
/// <remarks>
/// <para>
/// A request pays for its command, for the seek or head switch, for the wait until its first sector comes round, and
/// for the transfer, with the bus running beside the platters. The platters turn at a constant speed. The cache reads
/// ahead between requests, and with write-back it may hold one run of dirty blocks, for which other work on the
/// platters waits. The parameters follow DiskSim 4.0's, and the zones and skews are those of Van Meter, section 3.
/// </para>
/// <para>
/// Each request is worked out in closed form, a track at a time, with no queue of events and no allocation. Requests
/// must therefore come in time order.
/// </para>
/// </remarks>
public sealed class Disk
{
    private readonly Controller controller;
    private readonly Cache cacheSettings;
    private readonly SegmentCache cache;
    private readonly ReadAhead readAhead;
    private bool lastWasWrite;
    private long lastWriteEnd = -1;

    /// <exception cref="InputException">The drive has no mechanics.</exception>
    public Disk(Drive drive)
    {
        if (drive.Mechanics is not { } mechanics)
        {
            throw new InputException(
                $"{InputException.Quote(drive.Name)} has no seek times, so it cannot be simulated."
            );
        }

        Geometry = drive.Geometry;
        controller = drive.Controller;
        cacheSettings = drive.Cache;
        Arm = new Arm(Geometry, mechanics);
        Platters = new Platters(Geometry, mechanics, controller, Arm);
        cache = new SegmentCache(cacheSettings);
        readAhead = new ReadAhead(Geometry, cacheSettings, Arm, cache);
    }

    public Geometry Geometry { get; }

    /// <summary>When the last write is on the platters.</summary>
    public double CleanAtMs { get; private set; }

    /// <summary>The block after the latest request.</summary>
    public long LastEnd { get; private set; }

    internal Arm Arm { get; }

    internal Platters Platters { get; }

    /// <summary>Serves a request for one or more blocks, all of which must lie on the disk.</summary>
    public Service Serve(long block, long sectors, bool isWrite, double startMs)
    {
        CheckRange(block, sectors);
        return Serve(block, Geometry.Locate(block), sectors, isWrite, startMs);
    }

    internal void CheckRange(long block, long sectors)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(block);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(sectors);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(sectors, Geometry.CapacitySectors - block);
    }

    /// <summary>Serves a request that has already been checked, and whose first block has been located.</summary>
    internal Service Serve(long block, in Place place, long sectors, bool isWrite, double startMs)
    {
        var service = new Service { StartMs = startMs };
        if (isWrite)
        {
            Write(block, place, sectors, ref service);
        }
        else
        {
            Read(block, sectors, ref service);
        }

        lastWasWrite = isWrite;
        LastEnd = block + sectors;
        return service;
    }

    /// <summary>Brings the heads and the cache up to date with the read-ahead done since the last request.</summary>
    internal void AdvanceTo(double nowMs) => readAhead.AdvanceTo(nowMs);

    /// <summary>Advances to <paramref name="nowMs"/>, and returns a forecast for requests that start then.</summary>
    internal ServiceForecast Forecast(double nowMs)
    {
        AdvanceTo(nowMs);
        var readMoveAtMs = Math.Max(nowMs + CommandMs(controller.ReadMiss), CleanAtMs);

        var writeOverhead = CachesNewWrite(nowMs) ? controller.WriteHit : controller.WriteMiss;
        var commandEndMs = nowMs + CommandMs(writeOverhead);
        var writeMoveAtMs = Math.Max(commandEndMs + controller.WriteSeekDelayMs, CleanAtMs);
        var acceptedAtMs = cacheSettings.WriteBack == WriteBack.Off ? commandEndMs : Math.Max(commandEndMs, CleanAtMs);
        return new ServiceForecast(this, readMoveAtMs, writeMoveAtMs, WriteBusStartMs(acceptedAtMs));
    }

    internal bool IsCached(long block) => cache.Find(block) != SegmentCache.None;

    private double CommandMs(Overhead overhead) => lastWasWrite ? overhead.AfterWrite : overhead.AfterRead;

    private double WriteBusStartMs(double acceptedAtMs) =>
        acceptedAtMs + controller.WriteDataDelayMs + controller.DataPreparationMs;

    /// <summary>Returns whether a write that does not continue dirty data would be done once it is cached.</summary>
    private bool CachesNewWrite(double nowMs) =>
        cacheSettings.WriteBack == WriteBack.Always
        || (cacheSettings.WriteBack == WriteBack.Sequential && CleanAtMs <= nowMs);

    private void Read(long block, long sectors, ref Service service)
    {
        AdvanceTo(service.StartMs);
        var end = block + sectors;
        var segment = cache.Find(block);
        var cachedSectors = segment == SegmentCache.None ? 0 : Math.Min(sectors, cache.EndOf(segment) - block);
        var overhead = cachedSectors > 0 ? controller.ReadHit : controller.ReadMiss;
        var readyAtMs = Math.Max(service.StartMs + CommandMs(overhead), CleanAtMs);
        var busEndMs = readyAtMs + controller.DataPreparationMs + (sectors * controller.BusReadSectorMs);

        service.IsHit = cachedSectors == sectors;
        if (service.IsHit)
        {
            UpdateCacheAfterHit(segment, block, end, readyAtMs);
        }
        else
        {
            // Read-ahead that is heading for these blocks goes on without a break. Any other is dropped.
            var headsFreeAtMs = readAhead.IsHeadingFor(block, segment) ? readAhead.FreeAtMs : readyAtMs;
            readAhead.Stop();
            var read = Platters.Read(block + cachedSectors, end, cachedSectors, headsFreeAtMs, ref service);
            busEndMs = Math.Max(busEndMs, read.BusEndMs);
            UpdateCacheAfterMiss(segment, block, end, read);
        }

        service.EndMs = busEndMs + controller.ReadCompletionMs;
    }

    private void UpdateCacheAfterHit(int segment, long block, long end, double atMs)
    {
        cache.Touch(segment);
        if (cache.HoldsWrite(segment))
        {
            return;
        }

        if (cacheSettings.ReadAheadOnHit)
        {
            readAhead.Start(segment, block, end, atMs);
        }

        // Where read-ahead may take the whole segment, the blocks that have been sent are free space to it.
        if (cacheSettings.ReadAheadOverRequested && cacheSettings.MaxReadAheadSectors >= cacheSettings.SegmentSectors)
        {
            cache.DropBefore(segment, end);
        }
    }

    /// <summary>
    /// Caches a read that needed the platters, and reads ahead after it. <paramref name="segment"/> is the one that
    /// held its first block, if any did.
    /// </summary>
    private void UpdateCacheAfterMiss(int segment, long block, long end, in PlatterRead read)
    {
        if (segment == SegmentCache.None)
        {
            var firstCached = cacheSettings.ReadsPassingSectors ? block - read.PassedSectors : block;
            segment = cache.TakeForRead(firstCached);
        }
        else if (cache.HoldsWrite(segment))
        {
            segment = cache.TakeForRead(block);
        }
        else
        {
            cache.Touch(segment);
        }

        cache.Extend(segment, end);
        readAhead.Start(segment, block, end, read.EndMs);
    }

    private void Write(long block, in Place place, long sectors, ref Service service)
    {
        var nowMs = service.StartMs;
        var continuesDirtyData = cacheSettings.WriteBack != WriteBack.Off && block == lastWriteEnd && CleanAtMs > nowMs;
        var isDoneWhenCached = continuesDirtyData || CachesNewWrite(nowMs);
        var forecast = Forecast(nowMs);
        readAhead.Stop();

        var busStartMs = forecast.BusStartMs;
        var headsFreeAtMs = forecast.WriteMoveAtMs;
        if (continuesDirtyData)
        {
            // The data is taken at once, and follows the dirty data to the platters without a break.
            busStartMs = WriteBusStartMs(nowMs + CommandMs(controller.WriteHit));
            headsFreeAtMs = CleanAtMs;
        }

        var write = Platters.Write(block, place, sectors, headsFreeAtMs, busStartMs, ref service);
        cache.Write(block, block + sectors);
        CleanAtMs = write.EndMs;
        lastWriteEnd = block + sectors;

        var doneAtMs = write.EndMs + controller.ReconnectMs;
        if (isDoneWhenCached)
        {
            // A cached write is done when its last sector has crossed the bus, for which the segment must have room.
            var busEndMs = busStartMs + (sectors * controller.BusWriteSectorMs);
            var mayLackRoom = continuesDirtyData || sectors > cacheSettings.SegmentSectors;
            var roomAtMs = mayLackRoom ? write.EndMs - (cacheSettings.SegmentSectors * write.SectorMs) : 0;
            doneAtMs = Math.Max(busEndMs, roomAtMs);
        }

        service.EndMs = doneAtMs + controller.WriteCompletionMs;
    }
}
