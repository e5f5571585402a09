using StorageLab.Disks;
using StorageLab.Disks.Simulation;

namespace StorageLab.Tests.Disks;

/// <summary>Single requests on a drive whose times can be worked out by hand.</summary>
public sealed class MechanicsTests
{
    private static readonly Cache Cached = new()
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
        var service = new Disk(Drives.Plain).Serve(block, sectors, isWrite: false, 0);
        Assert.Equal([seekMs, rotationMs, endMs], new[] { service.SeekMs, service.RotationMs, service.EndMs }, (a, b) =>
            Math.Abs(a - b) < 1e-9
        );
    }

    [Fact]
    public void Settling_costs_a_write_the_turn_that_a_read_just_catches()
    {
        var drive = Drives.Plain with { Mechanics = Drives.Plain.Mechanics! with { WriteSettleMs = 0.5 } };
        Assert.Equal(
            10,
            new Disk(drive).Serve(100, 1, isWrite: true, 0).EndMs
                - new Disk(drive).Serve(100, 1, isWrite: false, 0).EndMs,
            9
        );
    }

    [Theory]
    [InlineData(false, 20)]
    [InlineData(true, 13)]
    public void With_zero_latency_a_whole_track_takes_one_turn(bool zeroLatency, double endMs) =>
        Assert.Equal(
            endMs,
            new Disk(Drives.Plain with { Mechanics = Drives.Plain.Mechanics! with { ZeroLatencyReads = zeroLatency } })
                .Serve(0, 100, isWrite: false, 3)
                .EndMs,
            9
        );

    [Fact]
    public void A_long_transfer_runs_at_the_sustained_rate()
    {
        var disk = Drives.Plain.Geometry;
        Lab.AssertClose(
            disk.SustainedRate(0),
            disk.CapacityBytes / new Disk(Drives.Plain).Serve(0, disk.CapacitySectors, isWrite: true, 0).EndMs / 1000,
            0.001
        );
    }

    [Fact]
    public void A_slow_bus_sets_the_pace() =>
        Assert.Equal(
            0.1 + (10 * 0.5),
            new Disk(Drives.Plain with { Controller = new() { BusReadSectorMs = 0.5 } })
                .Serve(0, 10, isWrite: false, 0)
                .EndMs,
            9
        );

    [Theory]
    [InlineData(50, true)]
    [InlineData(51, false)]
    public void Read_ahead_goes_as_far_as_it_may(long sectors, bool isHit)
    {
        var disk = new Disk(Drives.Plain with { Cache = Cached });
        disk.Serve(0, 10, isWrite: false, 0);
        Assert.Equal(isHit, disk.Serve(10, sectors, isWrite: false, 100).IsHit);
    }

    [Fact]
    public void The_least_recently_used_segment_is_replaced()
    {
        var disk = new Disk(Drives.Plain with { Cache = Cached });
        long[] blocks = [0, 1000, 0, 2000, 0, 1000];
        Assert.Equal(
            [false, false, true, false, true, false],
            blocks.Select((block, step) => disk.Serve(block, 10, isWrite: false, 100 * step).IsHit).ToList()
        );
    }

    [Fact]
    public void A_cached_write_ends_at_once_and_delays_the_next_read()
    {
        var disk = new Disk(Drives.Plain with { Cache = Cached with { WriteBack = WriteBack.Always } });
        Assert.Equal(0, disk.Serve(50, 10, isWrite: true, 0).EndMs);
        Assert.Equal(6, disk.CleanAtMs, 9);
        Assert.Equal(13, disk.Serve(20, 10, isWrite: false, 0).EndMs, 9);
    }
}
