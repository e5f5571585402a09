using StorageLab.Core.Statistics;
using StorageLab.Workloads.Profiles;
using StorageLab.Workloads.Streams;

namespace StorageLab.Tests.Experiments;

public sealed class TraceProfileTests
{
    [Fact]
    public void A_small_unsorted_trace_has_the_profile_worked_out_by_hand()
    {
        var result = Lab.Run(
            "trace-profile",
            "trace=time,device,op,offset,size\n11,a,R,8192,4096\n0,a,W,0,8192\n10,b,W,0,1\n12,a,R,4095,2\n30,a,trim,0,4096\n20,b,W,1,4096",
            "window_s=2.5"
        );
        string[] names =
        [
            "requests",
            "writes",
            "bytes",
            "span_s",
            "working_set_bytes",
            "written_set_bytes",
            "other_records",
            "busiest_window_start_s",
            "busiest_window_requests",
        ];
        Assert.Equal([5, 3, 16_387, 20, 5 * 4096, 4 * 4096, 1, 10, 3], names.Select(result.Value));
        Assert.Equal(200.0 / 3, result.Value("sequential_percent"), 9);
        Assert.Equal("a:0", (string?)result.Tables["streams"][0]["stream"]);
        Assert.Equal(5, result.Charts.Single(chart => chart.HeatMap is not null).HeatMap!.Counts.Sum(row => row.Sum()));
    }

    [Theory]
    [InlineData("time\n5")]
    [InlineData("time,size\n5,0\n5,0")]
    [InlineData("time,file,op,offset,size\n1,a,write,,\n2,,read,0,1")]
    public void A_degenerate_trace_is_profiled_as_far_as_it_goes(string trace) =>
        Assert.InRange(Lab.Run("trace-profile", $"trace={trace}").Value("requests"), 1, 2);

    [Fact]
    public void A_working_set_too_large_for_memory_is_estimated()
    {
        var exact = new DistinctBlocks();
        var bounded = new DistinctBlocks(mostPieces: 20_000);
        var random = new RandomSource(1, "blocks");
        for (var request = 0; request < 300_000; request++)
        {
            var offset = random.NextInt(20_000_000) * 4096L;
            var size = 512 * (1 + random.NextInt(200));
            exact.Add(request % 2, offset, size, false);
            bounded.Add(request % 2, offset, size, false);
        }

        Assert.Equal((true, false), (exact.IsExact, bounded.IsExact));
        Lab.AssertClose(exact.TouchedBytes, bounded.TouchedBytes, 0.03);
    }

    [Fact]
    public void A_busy_stream_among_too_many_to_keep_is_counted_within_the_stated_error()
    {
        var streams = new BusiestStreams(mostStreams: 100);
        for (var request = 0; request < 50_000; request++)
        {
            streams.Add(new StreamKey(0, request % 10 == 9 ? -7 : request), false, 0);
        }

        var (key, totals) = streams.Top(1).Single();
        Assert.Equal(-7, key.Place);
        Assert.InRange(totals.Requests, 5000 - streams.MaxMissing, 5000);
    }
}
