using System.Runtime.CompilerServices;
using StorageLab.Core;

namespace StorageLab.Disks.Simulation;

/// <summary>
/// A drive that serves one request at a time. Each is worked out in closed form, a track at a time, with no queue of events and no allocation.
/// Times are in ms, and requests must come in time order.
/// </summary>
public sealed class Disk
{
    private readonly Mechanics mechanics;
    private readonly Controller costs;
    private readonly Cache settings;
    private readonly SegmentCache cache;
    private readonly ReadAhead readAhead;
    private bool wasWrite;
    private long dirtyEnd = -1;

    /// <exception cref="InputException">The drive has no mechanics.</exception>
    public Disk(Drive drive)
    {
        mechanics = drive.Mechanics
            ?? throw new InputException(
                $"{InputException.Quote(drive.Name)} has no seek times, so it cannot be simulated."
            );
        (Geometry, costs, settings) = (drive.Geometry, drive.Controller, drive.Cache);
        Arm = new Arm(Geometry, mechanics);
        cache = new SegmentCache(settings);
        readAhead = new ReadAhead(Geometry, settings, Arm, cache);
    }

    public Geometry Geometry { get; }

    /// <summary>When the last write is on the platters.</summary>
    public double CleanAtMs { get; private set; }

    /// <summary>The block after the latest request.</summary>
    public long LastEnd { get; private set; }

    internal Arm Arm { get; }

    /// <summary>The blocks lie on the disk, and there is one at least.</summary>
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

        wasWrite = isWrite;
        LastEnd = block + sectors;
        return service;
    }

    /// <summary>Brings the heads and the cache up to date, and gives what a scheduler needs to foresee a request that starts now.</summary>
    internal Outlook LookAhead(double nowMs)
    {
        readAhead.AdvanceTo(nowMs);
        var writeAt = nowMs + Of(CachesWrite(nowMs) ? costs.WriteHit : costs.WriteMiss);
        return new Outlook(
            this,
            Math.Max(nowMs + Of(costs.ReadMiss), CleanAtMs),
            Math.Max(writeAt + costs.WriteSeekDelayMs, CleanAtMs),
            (settings.WriteBack == WriteBack.Off ? writeAt : Math.Max(writeAt, CleanAtMs))
                + costs.WriteDataDelayMs
                + costs.DataPreparationMs
        );
    }

    internal bool IsCached(long block) => cache.Find(block) != SegmentCache.None;

    // Writing may begin on a track once its data is all there or, on a drive that streams, once the bus is too far ahead to be overtaken.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal double DataReadyMs(double busStartMs, long sent, long run, double sectorAngle) =>
        busStartMs
        + ((sent + 1) * costs.BusWriteSectorMs)
        + (
            (run - 1)
            * double.MaxNative(0, costs.BusWriteSectorMs - (costs.StreamsWrites ? sectorAngle * Arm.RevolutionMs : 0))
        );

    private double Of(Overhead overhead) => wasWrite ? overhead.AfterWrite : overhead.AfterRead;

    private bool CachesWrite(double nowMs) =>
        settings.WriteBack == WriteBack.Always || (settings.WriteBack == WriteBack.Sequential && CleanAtMs <= nowMs);

    private void Read(long block, long sectors, ref Service service)
    {
        var now = service.StartMs;
        var end = block + sectors;
        readAhead.AdvanceTo(now);
        var segment = cache.Find(block);

        // Read-ahead that has not yet reached the first block, as during a head switch, is on its way there.
        var isAwaited =
            segment == SegmentCache.None
            && readAhead.Segment != SegmentCache.None
            && cache.EndOf(readAhead.Segment) == block;
        var cached = segment == SegmentCache.None ? 0 : Math.Min(sectors, cache.EndOf(segment) - block);
        var readyAt = Math.Max(now + Of(cached > 0 ? costs.ReadHit : costs.ReadMiss), CleanAtMs);
        var busEnd = readyAt + costs.DataPreparationMs + (sectors * costs.BusReadSectorMs);
        service.IsHit = cached == sectors;
        if (service.IsHit)
        {
            cache.Touch(segment);
            if (settings.ReadAheadOnHit && !cache.HoldsWrite(segment))
            {
                readAhead.Start(segment, block, end, readyAt);
            }

            // Where read-ahead may take the whole segment, what has been sent is free space to it.
            if (
                settings.ReadAheadOverRequested
                && settings.MaxReadAheadSectors >= settings.SegmentSectors
                && !cache.HoldsWrite(segment)
            )
            {
                cache.DropBefore(segment, end);
            }
        }
        else
        {
            // Read-ahead that is heading for these blocks goes on without a break. Any other is dropped.
            var mediaAt = isAwaited || (cached > 0 && segment == readAhead.Segment) ? readAhead.FreeAtMs : readyAt;
            readAhead.Stop();
            var passed = 0L;
            mediaAt = ReadPlatters(block + cached, end, cached, mediaAt, ref busEnd, ref passed, ref service);
            if (cached == 0 || cache.HoldsWrite(segment))
            {
                segment = cache.TakeForRead(block - (cached == 0 && settings.ReadsPassingSectors ? passed : 0));
            }
            else
            {
                cache.Touch(segment);
            }

            cache.Extend(segment, end);
            readAhead.Start(segment, block, end, mediaAt);
        }

        service.EndMs = busEnd + costs.ReadCompletionMs;
    }

    // Returns when the platters are done. The bus ends no sooner than any sector's arrival plus the time to send it and all after it.
    private double ReadPlatters(
        long from,
        long end,
        long cached,
        double atMs,
        ref double busEnd,
        ref long passed,
        ref Service service
    )
    {
        var sectors = cached + end - from;
        var bus = costs.BusReadSectorMs;
        var reconnectAfter =
            cached > 0 ? -1 : from + Math.Max(1, (long)Math.Ceiling(costs.ReadWatermark * sectors)) - 1;
        var firstAt = 0.0;
        for (var next = from; next < end; )
        {
            var place = Geometry.Locate(next);
            var run = Math.Min(place.Run, end - next);
            var sectorMs = place.SectorAngle * Arm.RevolutionMs;
            var move = Arm.MoveMs(place, isWrite: false);
            var wait = Arm.WaitMs(place.Angle, atMs + move);
            var start = atMs + move + wait;
            var inOrder = mechanics.ZeroLatencyReads ? SectorsLeftForLater(run, wait, sectorMs) : run;
            if (next == from)
            {
                // What read-ahead did before the request came is no part of its time.
                var early = inOrder < run ? Arm.RevolutionMs - (inOrder * sectorMs) : 0;
                firstAt = Math.Max(start - early, service.StartMs);
                service.SeekMs = Math.Max(0, atMs + move - Math.Max(atMs, service.StartMs));
                service.RotationMs = Math.Max(0, firstAt - Math.Max(atMs + move, service.StartMs));
                passed = (long)Math.Min(place.Before, wait / sectorMs);
            }

            atMs = start + (inOrder * sectorMs);
            busEnd = Math.Max(
                busEnd,
                Math.Max(start + sectorMs + ((end - next) * bus), atMs + ((end - next - inOrder + 1) * bus))
            );
            if (reconnectAfter >= next && reconnectAfter < next + run)
            {
                busEnd = Math.Max(
                    busEnd,
                    start
                        + (Math.Min(inOrder, reconnectAfter - next + 1) * sectorMs)
                        + costs.ReconnectMs
                        + costs.DataPreparationMs
                        + (sectors * bus)
                );
            }

            Arm.MoveTo(place);
            next += run;
        }

        service.TransferMs = Math.Max(0, atMs - firstAt);
        return atMs;
    }

    // With zero latency, a head that lands inside the run does its tail at once, and only the rest when the start comes round.
    private long SectorsLeftForLater(long run, double waitMs, double sectorMs) =>
        Math.Clamp((long)Math.Ceiling(((Arm.RevolutionMs - waitMs) / sectorMs) - 1e-6), 1, run);

    private void Write(long block, in Place first, long sectors, ref Service service)
    {
        var now = service.StartMs;
        var continues = settings.WriteBack != WriteBack.Off && block == dirtyEnd && CleanAtMs > now;
        var isCached = continues || CachesWrite(now);
        var outlook = LookAhead(now);
        readAhead.Stop();
        var busStart = continues
            ? now + Of(costs.WriteHit) + costs.WriteDataDelayMs + costs.DataPreparationMs
            : outlook.BusStartMs;
        var atMs = continues ? CleanAtMs : outlook.WriteMoveAtMs;
        var firstAt = 0.0;
        var sectorMs = 0.0;
        for (var sent = 0L; sent < sectors; )
        {
            var place = sent == 0 ? first : Geometry.Locate(block + sent);
            var run = Math.Min(place.Run, sectors - sent);
            var move = Arm.MoveMs(place, isWrite: true);
            var ready = Math.Max(atMs + move, DataReadyMs(busStart, sent, run, place.SectorAngle));
            var wait = Arm.WaitMs(place.Angle, ready);
            sectorMs = place.SectorAngle * Arm.RevolutionMs;
            var inOrder =
                mechanics.ZeroLatencyWrites && ready >= busStart + ((sent + run) * costs.BusWriteSectorMs)
                    ? SectorsLeftForLater(run, wait, sectorMs)
                    : run;
            if (sent == 0)
            {
                service.SeekMs = move;
                service.RotationMs = Math.Max(0, wait - (inOrder < run ? Arm.RevolutionMs - (inOrder * sectorMs) : 0));
                firstAt = ready + service.RotationMs;
            }

            atMs = ready + wait + (inOrder * sectorMs);
            Arm.MoveTo(place);
            sent += run;
        }

        cache.Write(block, block + sectors);
        (CleanAtMs, dirtyEnd, service.TransferMs) = (atMs, block + sectors, atMs - firstAt);

        // A cached write is done when its last sector has crossed the bus, for which the segment must have room.
        var cachedAt = Math.Max(
            busStart + (sectors * costs.BusWriteSectorMs),
            continues || sectors > settings.SegmentSectors ? atMs - (settings.SegmentSectors * sectorMs) : 0
        );
        service.EndMs = (isCached ? cachedAt : atMs + costs.ReconnectMs) + costs.WriteCompletionMs;
    }
}
