using StorageLab.Core.Results;
using StorageLab.Core.Statistics;
using StorageLab.Disks;
using StorageLab.Disks.RangeWrites;
using StorageLab.Disks.Simulation;

namespace StorageLab.Tests.Disks;

public sealed class RangeWriteTests
{
    private const int WritesPerBarrier = 12;

    private static readonly RangeScheduler[] Schedulers =
    [
        new Hierarchical(),
        new ExpandAndCancel(),
        new ExpandAndCancel(MostTargets: 3),
    ];

    [Fact]
    public void Writes_land_aligned_inside_their_ranges_and_never_on_each_other_before_a_barrier()
    {
        var random = new RandomSource(1, "ranges");
        for (var round = 0; round < 150; round++)
        {
            var writes = Enumerable.Range(0, 36).Select(_ => RandomWrite(random, from: 0, width: 600)).ToList();
            var scheduler = Schedulers[round % Schedulers.Length];
            var depth = 1 + random.NextInt(12);

            var chosenBlocks = ServeWithBarriers(writes, scheduler, depth);

            var writtenSectors = new List<(int Epoch, long Block)>();
            foreach (var (number, write) in writes.Index())
            {
                var first = chosenBlocks[number];
                Assert.Equal(0, first % write.Alignment);
                Assert.Contains(write.Ranges, range => range.Start <= first && first + write.Sectors <= range.End);

                var epoch = number / WritesPerBarrier;
                writtenSectors.AddRange(Enumerable.Range(0, write.Sectors).Select(sector => (epoch, first + sector)));
            }

            Assert.Distinct(writtenSectors);
        }
    }

    [Fact]
    public void A_full_range_is_an_error_until_a_barrier_frees_it()
    {
        Assert.All(Schedulers, scheduler =>
        {
            var write = new RangeWrite([new BlockRange(8, 24)], Sectors: 8, Alignment: 8);
            var blocks = new List<long>();
            var disk = new RangeDisk(new Disk(Drives.Hp), scheduler, depth: 1, (in request, in _) =>
                blocks.Add(request.Block)
            );

            disk.Submit(write);
            disk.Submit(write);
            disk.Barrier();
            disk.Submit(new DiskRequest(8, 8, IsWrite: true));
            disk.Submit(write);

            Assert.Equal([8, 8, 16, 16], blocks.Order());
            var refusal = Assert.Throws<RangeFullException>(() => disk.Submit(write));
            Assert.Contains("no room left", refusal.Message);
        });
    }

    [Theory]
    [InlineData(null)]
    [InlineData("barracuda", Traits = [Category.Name, Category.Accuracy])]
    [InlineData("atlas10k", Traits = [Category.Name, Category.Accuracy])]
    public void The_hierarchical_scheduler_finds_as_good_a_target_as_full_expansion(string? measured)
    {
        var drive = measured is null ? Drives.Hp : Drives.Measured(measured);
        var random = new RandomSource(2, "targets");
        for (var round = 0; round < 150; round++)
        {
            var start = random.NextLong(drive.Geometry.CapacitySectors - 40_000);
            var fixedWrites = Enumerable.Range(0, 5).Select(_ => start + random.NextInt(12_000)).ToList();
            var write = RandomWrite(random, start, width: 6000);

            var hierarchicalMs = FirstSectorAtMs(drive, new Hierarchical(), fixedWrites, write);
            var expandedMs = FirstSectorAtMs(drive, new ExpandAndCancel(), fixedWrites, write);

            Assert.Equal(expandedMs, hierarchicalMs, 1e-6);
        }
    }

    [Fact]
    public void The_papers_findings_hold()
    {
        var block = RunExperiment("range=block");
        var blockAtDepthTwo = RunExperiment("range=block", "queue_depth=2");
        var track = RunExperiment("range=track");
        var trackExpanded = RunExperiment("range=track", "scheduler=ecs");
        var group = RunExperiment("range=group", "span=group");

        Lab.AssertClose(Drives.Hp.Geometry.RevolutionMs / 2, block.Value("mean_rotation_ms"), 0.03);
        Assert.Equal(block.Value("mean_service_ms"), blockAtDepthTwo.Value("mean_service_ms"));
        Assert.InRange(track.Value("mean_rotation_ms"), 0, block.Value("mean_rotation_ms") / 7);
        Assert.InRange(group.Value("mean_seek_ms") + group.Value("mean_rotation_ms"), 0, 1.5);
        Assert.InRange(trackExpanded.Value("estimates_per_request"), 4 * track.Value("estimates_per_request"), 20);
    }

    private static Result RunExperiment(params string[] settings) =>
        Lab.Run("range-writes", ["figures=off", "requests=2000", .. settings]);

    private static RangeWrite RandomWrite(RandomSource random, long from, int width)
    {
        var ranges = new BlockRange[1 + random.NextInt(3)];
        for (var index = 0; index < ranges.Length; index++)
        {
            var start = from + random.NextInt(width);
            ranges[index] = new BlockRange(start, start + width + random.NextInt(width));
        }

        var sectors = 1 + random.NextInt(16);
        var alignment = 1 + random.NextInt(8);
        return new RangeWrite(ranges, sectors, alignment);
    }

    /// <summary>Returns the block that the drive chose for each write, by the write's index.</summary>
    private static Dictionary<long, long> ServeWithBarriers(
        List<RangeWrite> writes,
        RangeScheduler scheduler,
        int depth
    )
    {
        var chosenBlocks = new Dictionary<long, long>();
        var disk = new RangeDisk(new Disk(Drives.Hp), scheduler, depth, (in request, in _) =>
            chosenBlocks.Add(request.Tag, request.Block)
        );
        foreach (var (number, write) in writes.Index())
        {
            disk.Submit(write, tag: number);
            if ((number + 1) % WritesPerBarrier == 0)
            {
                disk.Barrier();
            }
        }

        disk.Drain();
        return chosenBlocks;
    }

    /// <summary>Returns when a range write that follows some ordinary writes starts its transfer.</summary>
    private static double FirstSectorAtMs(
        Drive drive,
        RangeScheduler scheduler,
        List<long> fixedWrites,
        RangeWrite write
    )
    {
        var disk = new Disk(drive with { Mechanics = drive.Mechanics! with { ZeroLatencyWrites = false } });
        var lastTransferMs = 0.0;
        var queue = new RangeDisk(disk, scheduler, depth: 1, (in _, in service) => lastTransferMs = service.TransferMs);
        foreach (var block in fixedWrites)
        {
            queue.Submit(new DiskRequest(block, 40, IsWrite: true));
        }

        queue.Submit(write);
        queue.Drain();
        return disk.CleanAtMs - lastTransferMs;
    }
}
