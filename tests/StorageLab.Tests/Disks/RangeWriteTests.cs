using StorageLab.Core.Results;
using StorageLab.Core.Statistics;
using StorageLab.Disks;
using StorageLab.Disks.RangeWrites;
using StorageLab.Disks.Simulation;

namespace StorageLab.Tests.Disks;

public sealed class RangeWriteTests
{
    private static readonly RangeScheduler[] Schedulers =
    [
        new Hierarchical(),
        new ExpandAndCancel(),
        new ExpandAndCancel(3),
    ];

    [Fact]
    public void Writes_land_aligned_inside_their_ranges_and_never_on_each_other_before_a_barrier()
    {
        var random = new RandomSource(1, "ranges");
        for (var round = 0; round < 150; round++)
        {
            var writes = Enumerable.Range(0, 36).Select(_ => RandomWrite(random, 0, 600)).ToList();
            var chosen = new Dictionary<long, long>();
            var disk = new RangeDisk(
                new Disk(Drives.Hp),
                Schedulers[round % 3],
                1 + random.NextInt(12),
                (in request, in _) => chosen.Add(request.Tag, request.Block)
            );
            foreach (var (number, write) in writes.Index())
            {
                disk.Submit(write, tag: number);
                if (number % 12 == 11)
                {
                    disk.Barrier();
                }
            }

            disk.Drain();
            Assert.All(writes, (write, number) =>
                Assert.True(
                    chosen[number] % write.Alignment == 0
                        && write.Ranges.Any(range =>
                            range.Start <= chosen[number] && chosen[number] + write.Sectors <= range.End
                        )
                )
            );
            Assert.Distinct(
                writes.SelectMany(
                    (write, number) =>
                        Enumerable
                            .Range((int)chosen[number], write.Sectors)
                            .Select(block => (Epoch: number / 12, block))
                )
            );
        }
    }

    [Fact]
    public void A_full_range_is_an_error_until_a_barrier_frees_it() => Assert.All(Schedulers, scheduler =>
        {
            var write = new RangeWrite([new(8, 24)], 8, 8);
            var blocks = new List<long>();
            var disk = new RangeDisk(new Disk(Drives.Hp), scheduler, 1, (in request, in _) =>
                blocks.Add(request.Block)
            );
            disk.Submit(write);
            disk.Submit(write);
            disk.Barrier();
            disk.Submit(new DiskRequest(8, 8, IsWrite: true));
            disk.Submit(write);
            Assert.Equal([8, 8, 16, 16], blocks.Order());
            Assert.Contains("no room left", Assert.Throws<RangeFullException>(() => disk.Submit(write)).Message);
        });

    [Theory]
    [InlineData(null)]
    [InlineData("barracuda")]
    [InlineData("atlas10k")]
    public void The_hierarchical_scheduler_finds_as_good_a_target_as_full_expansion(string? measured)
    {
        var drive = measured is null ? Drives.Hp : Drives.Measured(measured);
        var random = new RandomSource(2, "targets");
        for (var round = 0; round < 150; round++)
        {
            var start = random.NextLong(drive.Geometry.CapacitySectors - 40_000);
            var fixedWrites = Enumerable.Range(0, 5).Select(_ => start + random.NextInt(12_000)).ToList();
            var write = RandomWrite(random, start, 6000);
            var times = Array.ConvertAll(Schedulers[..2], scheduler =>
                FirstSectorMs(drive, scheduler, fixedWrites, write)
            );
            Assert.Equal(times[1], times[0], 1e-6);
        }
    }

    [Fact]
    public void The_papers_findings_hold()
    {
        Result Run(params string[] settings) => Lab.Run("range-writes", ["figures=off", "requests=2000", .. settings]);
        var block = Run("range=block");
        var track = Run("range=track");
        var group = Run("range=group", "span=group");
        Lab.AssertClose(Drives.Hp.Geometry.RevolutionMs / 2, block.Value("mean_rotation_ms"), 0.03);
        Assert.Equal(block.Value("mean_service_ms"), Run("range=block", "queue_depth=2").Value("mean_service_ms"));
        Assert.InRange(track.Value("mean_rotation_ms"), 0, block.Value("mean_rotation_ms") / 7);
        Assert.InRange(group.Value("mean_seek_ms") + group.Value("mean_rotation_ms"), 0, 1.5);
        Assert.InRange(
            Run("range=track", "scheduler=ecs").Value("estimates_per_request"),
            4 * track.Value("estimates_per_request"),
            20
        );
    }

    private static RangeWrite RandomWrite(RandomSource random, long from, int width) =>
        new(
            [
                .. Enumerable
                    .Range(0, 1 + random.NextInt(3))
                    .Select(_ => from + random.NextInt(width))
                    .Select(start => new BlockRange(start, start + width + random.NextInt(width))),
            ],
            1 + random.NextInt(16),
            1 + random.NextInt(8)
        );

    private static double FirstSectorMs(Drive drive, RangeScheduler scheduler, List<long> fixedWrites, RangeWrite write)
    {
        var simulated = new Disk(drive with { Mechanics = drive.Mechanics! with { ZeroLatencyWrites = false } });
        var atMs = 0.0;
        var disk = new RangeDisk(simulated, scheduler, 1, (in _, in service) =>
            atMs = simulated.CleanAtMs - service.TransferMs
        );
        fixedWrites.ForEach(block => disk.Submit(new DiskRequest(block, 40, IsWrite: true)));
        disk.Submit(write);
        disk.Drain();
        return atMs;
    }
}
