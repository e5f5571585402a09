using StorageLab.Core.Statistics;
using StorageLab.Disks;
using StorageLab.Disks.Catalogue;
using StorageLab.Disks.Placement;
using StorageLab.Disks.Simulation;

namespace StorageLab.Tests.Disks;

public sealed class PlacementTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Moving_extents_permutes_the_blocks_and_packs_the_chosen_at_one_end(bool outwards) =>
        Assert.All(Enumerable.Range(1, 30), seed =>
        {
            var random = new RandomSource(seed, "extents");
            long[] chosen =
            [
                .. Enumerable.Range(0, 20).Where(_ => random.NextInt(3) == 0).Select(extent => (long)extent),
            ];
            var map = new ExtentMap(103, 5, chosen, outwards);
            Assert.Equal(
                Enumerable.Range(0, 103),
                Enumerable.Range(0, 103).Select(block => (int)map.Locate(block, 1).Block).Order()
            );
            Assert.Equal(
                Enumerable.Range(outwards ? 0 : 20 - chosen.Length, chosen.Length),
                chosen.Select(extent => (int)map.Locate(5 * extent, 1).Block / 5).Order()
            );
            var first = random.NextInt(80);
            var (place, run) = map.Locate(first, 20);
            Assert.Equal(
                run,
                Enumerable.Range(0, 20).TakeWhile(step => map.Locate(first + step, 1).Block == place + step).Count()
            );
        });

    [Fact]
    public void Large_reads_moved_from_the_inner_zone_gain_the_ratio_of_the_rates()
    {
        // Tracks of 200 and of 100 sectors, and nothing else that costs time. The trace reads the last 2 MiB over and over.
        var drive = new Drive("two", "Two", new Geometry([new Zone(1024, 200), new Zone(2048, 100)], 1, 6000))
        {
            Mechanics = new(new SeekCurve([(1, 0)])),
        };
        var trace = string.Join(
            '\n',
            Enumerable.Range(0, 40).Select(second => $"{second},R,{drive.Geometry.CapacityBytes - (2 << 20)},{2 << 20}")
        );
        var result = Lab.Run(
            "zone-placement",
            $"drive={Drives.Json(drive)}",
            $"trace=time,op,offset,size\n{trace}",
            "moved_share=1"
        );
        Lab.AssertClose(50, result.Value("hot_gain_percent"), 0.03);
        Assert.Equal(result.Value("hot_gain_percent"), result.Value("hot_large_gain_percent"));
        Assert.Equal(result.Value("hot_gain_percent"), result.Value("zone_gain_percent"), 9);
        Assert.Equal(20, result.Value("judged_requests"));
    }

    [Fact]
    public void Data_that_is_hot_only_later_gains_nothing_but_with_hindsight()
    {
        var trace = string.Join(
            '\n',
            Enumerable.Range(0, 400).Select(step => $"{step},R,{(step < 200 ? 500L : 900L) << 20},{1 << 20}")
        );
        var result = Lab.Run("zone-placement", $"trace=time,op,offset,size\n{trace}", "moved_share=1");
        Assert.Equal(0, result.Value("hot_gain_percent"));
        Assert.InRange(result.Value("hindsight_gain_percent"), 30, 43);
    }

    [Theory]
    [InlineData("hp-c2247a", 0, 500_000)]
    [InlineData("hp-c2247a", 1_500_000, 2_000_000)]
    [InlineData("st11200", 100_000, 1_200_000)]
    public void No_request_in_the_range_falls_below_the_guarantee_and_some_come_near(string id, long first, long end)
    {
        const int Sectors = 512;
        var drive = DriveCatalogue.Find(id)!;
        var random = new RandomSource(1, "guarantee");
        var guarantee = new RateGuarantee(drive, first, end);
        var disk = new Disk(drive);
        var nowMs = disk.Serve(first, 1, isWrite: false, 0).EndMs;
        var slowest = double.MaxValue;
        for (var request = 0; request < 20_000; request++)
        {
            var endMs = disk.Serve(
                first + random.NextLong(end - first - Sectors),
                Sectors,
                isWrite: false,
                nowMs
            ).EndMs;
            slowest = Math.Min(slowest, Sectors * 512 / (endMs - nowMs) / 1e3);
            nowMs = endMs;
        }

        Assert.InRange(slowest / guarantee.Scattered(Sectors), 1, 1.2);
        var startMs = nowMs;
        var requests = (end - first) / Sectors;
        nowMs = Enumerable
            .Range(0, (int)requests)
            .Aggregate(nowMs, (atMs, request) =>
                disk.Serve(first + (request * Sectors), Sectors, isWrite: false, atMs).EndMs
            );
        Assert.InRange(requests * Sectors * 512 / (nowMs - startMs) / 1e3 / guarantee.Sequential(Sectors), 0.995, 1.2);
    }

    [Theory]
    [InlineData("last_block=9e9", "last block")]
    [InlineData("first_block=9e9", "must run upwards")]
    [InlineData("trace=sample-shared-files", "block trace")]
    [InlineData("trace=time,op,offset,size\n0,R,0,512", "too few requests")]
    public void Bad_input_is_refused(string setting, string cause) =>
        Assert.Contains(cause, Lab.Refusal("zone-placement", setting));
}
