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
        Assert.All(Enumerable.Range(1, 30), seed => CheckRandomExtentMap(seed, outwards));

    [Fact]
    public void Large_reads_moved_from_the_inner_zone_gain_the_ratio_of_the_rates()
    {
        // The tracks have 200 and 100 sectors, and nothing else costs time. The trace reads the last 2 MiB repeatedly.
        const int ReadBytes = 2 << 20;
        var geometry = new Geometry([new Zone(1024, 200), new Zone(2048, 100)], heads: 1, rpm: 6000);
        var drive = new Drive("two", "Two", geometry) { Mechanics = new Mechanics(new SeekCurve([(1, 0)])) };
        var trace = BuildReadTrace(40, ReadBytes, _ => geometry.CapacityBytes - ReadBytes);

        var result = Lab.Run("zone-placement", $"drive={Drives.Json(drive)}", $"trace={trace}", "moved_share=1");

        Lab.AssertClose(50, result.Value("hot_gain_percent"), 0.03);
        Assert.Equal(result.Value("hot_gain_percent"), result.Value("hot_large_gain_percent"));
        Assert.Equal(result.Value("hot_gain_percent"), result.Value("zone_gain_percent"), 9);
        Assert.Equal(20, result.Value("judged_requests"));
    }

    [Fact]
    public void Data_that_is_hot_only_later_gains_nothing_but_with_hindsight()
    {
        const long MiB = 1 << 20;
        var trace = BuildReadTrace(400, MiB, second => second < 200 ? 500 * MiB : 900 * MiB);

        var result = Lab.Run("zone-placement", $"trace={trace}", "moved_share=1");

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
        const int RequestBytes = Sectors * 512;
        var drive = DriveCatalogue.Find(id)!;
        var random = new RandomSource(1, "guarantee");
        var guarantee = new RateGuarantee(drive, first, end);
        var disk = new Disk(drive);
        var nowMs = disk.Serve(first, 1, isWrite: false, startMs: 0).EndMs;

        var slowestScatteredRate = double.MaxValue;
        for (var request = 0; request < 20_000; request++)
        {
            var block = first + random.NextLong(end - first - Sectors);
            var endMs = disk.Serve(block, Sectors, isWrite: false, nowMs).EndMs;
            slowestScatteredRate = Math.Min(slowestScatteredRate, RequestBytes / (endMs - nowMs) / 1e3);
            nowMs = endMs;
        }

        Assert.InRange(slowestScatteredRate / guarantee.Scattered(Sectors), 1, 1.2);

        var streamStartMs = nowMs;
        var requests = (end - first) / Sectors;
        for (var request = 0; request < requests; request++)
        {
            nowMs = disk.Serve(first + (request * Sectors), Sectors, isWrite: false, nowMs).EndMs;
        }

        var sequentialRate = requests * RequestBytes / (nowMs - streamStartMs) / 1e3;
        Assert.InRange(sequentialRate / guarantee.Sequential(Sectors), 0.995, 1.2);
    }

    [Theory]
    [InlineData(1000)]
    [InlineData(3000)]
    public void The_scattered_guarantee_allows_for_a_request_that_crosses_cylinders(int trackSectors)
    {
        // A revolution takes 10 ms, any seek 2 ms, and the skews a tenth and a fifth of a revolution.
        const int Sectors = 512;
        var zone = new Zone(100, trackSectors, trackSectors / 10, trackSectors / 5);
        var geometry = new Geometry([zone], heads: 2, rpm: 6000);
        var drive = Drives.Plain with { Geometry = geometry };
        var transferMs = (10.0 * Sectors / trackSectors) + 2;
        var worstMs = 2 + 10 + transferMs;

        var rate = new RateGuarantee(drive, 0, geometry.CapacitySectors).Scattered(Sectors);

        Lab.AssertClose(Sectors * 512 / worstMs / 1e3, rate, 1e-6);
    }

    [Theory]
    [InlineData("last_block=9e9", "last block")]
    [InlineData("first_block=9e9", "must run upwards")]
    [InlineData("trace=sample-shared-files", "block trace")]
    [InlineData("trace=time,op,offset,size\n0,R,0,512", "too few requests")]
    public void Bad_input_is_refused(string setting, string cause) =>
        Assert.Contains(cause, Lab.Refusal("zone-placement", setting));

    private static void CheckRandomExtentMap(int seed, bool outwards)
    {
        const int Blocks = 103;
        const int ExtentSectors = 5;
        const int WholeExtents = Blocks / ExtentSectors;
        const int RequestSectors = 20;
        var random = new RandomSource(seed, "extents");
        var chosen = Enumerable.Range(0, WholeExtents).Where(_ => random.NextInt(3) == 0).ToList();

        var map = new ExtentMap(Blocks, ExtentSectors, chosen.Select(extent => (long)extent), outwards);
        int Moved(int block) => (int)map.Locate(block, 1).Block;

        var allBlocks = Enumerable.Range(0, Blocks);
        Assert.Equal(allBlocks, allBlocks.Select(Moved).Order());

        var firstSlot = outwards ? 0 : WholeExtents - chosen.Count;
        var slots = chosen.Select(extent => Moved(extent * ExtentSectors) / ExtentSectors);
        Assert.Equal(Enumerable.Range(firstSlot, chosen.Count), slots.Order());

        var first = random.NextInt(80);
        var (place, run) = map.Locate(first, RequestSectors);
        var consecutive = Enumerable.Range(0, RequestSectors).TakeWhile(step => Moved(first + step) == place + step);
        Assert.Equal(run, consecutive.Count());
    }

    /// <summary>Builds a trace with one read each second.</summary>
    private static string BuildReadTrace(int seconds, long sizeBytes, Func<int, long> offsetAt)
    {
        var rows = Enumerable.Range(0, seconds).Select(second => $"{second},R,{offsetAt(second)},{sizeBytes}");
        return $"time,op,offset,size\n{string.Join('\n', rows)}";
    }
}
