using StorageLab.Disks;
using StorageLab.Disks.Simulation;

namespace StorageLab.Tests.Disks;

/// <summary>Single requests on a drive whose times can be worked out by hand.</summary>
public sealed class MechanicsTests
{
    private static readonly Cache TwoSegments = new()
    {
        Segments = 2,
        SegmentSectors = 100,
        ReadAhead = ReadAheadLimit.SegmentFull,
        MaxReadAheadSectors = 50,
    };

    [Theory]
    [InlineData(50, 10, 0, 5, 6)]
    [InlineData(100, 10, 1, 0, 2)]
    [InlineData(205, 10, 2, 1.5, 4.5)]
    [InlineData(90, 20, 0, 9, 12)]
    public void A_request_pays_for_seek_rotation_and_transfer(
        long block,
        long sectors,
        double seekMs,
        double rotationMs,
        double endMs
    )
    {
        var service = new Disk(Drives.Plain).Serve(block, sectors, isWrite: false, startMs: 0);

        Assert.Equal(seekMs, service.SeekMs, 1e-9);
        Assert.Equal(rotationMs, service.RotationMs, 1e-9);
        Assert.Equal(endMs, service.EndMs, 1e-9);
    }

    [Fact]
    public void Settling_costs_a_write_the_turn_that_a_read_just_catches()
    {
        var drive = Drives.Plain with { Mechanics = Drives.Plain.Mechanics! with { WriteSettleMs = 0.5 } };

        var write = new Disk(drive).Serve(100, 1, isWrite: true, startMs: 0);
        var read = new Disk(drive).Serve(100, 1, isWrite: false, startMs: 0);

        Assert.Equal(10, write.EndMs - read.EndMs, 9);
    }

    [Theory]
    [InlineData(false, 20)]
    [InlineData(true, 13)]
    public void With_zero_latency_a_whole_track_takes_one_turn(bool zeroLatency, double endMs)
    {
        var drive = Drives.Plain with { Mechanics = Drives.Plain.Mechanics! with { ZeroLatencyReads = zeroLatency } };

        var service = new Disk(drive).Serve(0, 100, isWrite: false, startMs: 3);

        Assert.Equal(endMs, service.EndMs, 9);
    }

    [Fact]
    public void A_long_transfer_runs_at_the_sustained_rate()
    {
        var geometry = Drives.Plain.Geometry;

        var service = new Disk(Drives.Plain).Serve(0, geometry.CapacitySectors, isWrite: true, startMs: 0);

        var rate = geometry.CapacityBytes / service.EndMs / 1000;
        Lab.AssertClose(geometry.SustainedRate(0), rate, 0.001);
    }

    [Fact]
    public void A_slow_bus_sets_the_pace()
    {
        const double FirstSectorMs = 0.1;
        const double BusSectorMs = 0.5;
        var drive = Drives.Plain with { Controller = new Controller { BusReadSectorMs = BusSectorMs } };

        var service = new Disk(drive).Serve(0, 10, isWrite: false, startMs: 0);

        Assert.Equal(FirstSectorMs + (10 * BusSectorMs), service.EndMs, 9);
    }

    [Theory]
    [InlineData(50, true)]
    [InlineData(51, false)]
    public void Read_ahead_goes_as_far_as_it_may(long sectors, bool isHit)
    {
        var disk = new Disk(Drives.Plain with { Cache = TwoSegments });
        disk.Serve(0, 10, isWrite: false, startMs: 0);

        var service = disk.Serve(10, sectors, isWrite: false, startMs: 100);

        Assert.Equal(isHit, service.IsHit);
    }

    [Fact]
    public void The_least_recently_used_segment_is_replaced()
    {
        var disk = new Disk(Drives.Plain with { Cache = TwoSegments });
        long[] blocks = [0, 1000, 0, 2000, 0, 1000];

        var hits = new List<bool>();
        foreach (var (step, block) in blocks.Index())
        {
            var service = disk.Serve(block, 10, isWrite: false, startMs: 100 * step);
            hits.Add(service.IsHit);
        }

        Assert.Equal([false, false, true, false, true, false], hits);
    }

    [Fact]
    public void A_cached_write_ends_at_once_and_delays_the_next_read()
    {
        var disk = new Disk(Drives.Plain with { Cache = TwoSegments with { WriteBack = WriteBack.Always } });

        var write = disk.Serve(50, 10, isWrite: true, startMs: 0);
        Assert.Equal(0, write.EndMs);
        Assert.Equal(6, disk.CleanAtMs, 9);

        var read = disk.Serve(20, 10, isWrite: false, startMs: 0);
        Assert.Equal(13, read.EndMs, 9);
    }
}
