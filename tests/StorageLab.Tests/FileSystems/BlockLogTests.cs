using StorageLab.Core.Statistics;
using StorageLab.FileSystems.Cleaning;
using StorageLab.FileSystems.SteadyState;

namespace StorageLab.Tests.FileSystems;

public sealed class BlockLogTests
{
    private static readonly CleaningPolicy[] Policies =
    [
        CleaningPolicy.Fifo,
        CleaningPolicy.Greedy,
        CleaningPolicy.CostBenefit,
        new(5),
    ];

    [Fact]
    public void No_block_is_lost_or_duplicated_and_live_counts_add_up_even_when_full()
    {
        var random = new RandomSource(1, "logs");
        var refusals = 0;
        for (var round = 0; round < 120; round++)
        {
            var segments = 6 + random.NextInt(60);
            var width = 2 + random.NextInt(9);
            var blocks = round % 5 == 0 ? segments * width : 2 + random.NextInt(segments * width);
            var log = new BlockLog(segments, width, blocks, Policies[round % 4], (Placement)(round % 3));
            var live = new HashSet<int>();
            for (var step = 0; step < 5000; step++)
            {
                var block = (int)(blocks * Math.Pow(random.NextDouble(), 2));
                if (random.NextInt(40) == 0)
                {
                    log.Free(block);
                    live.Remove(block);
                }
                else if (Record.Exception(() => log.Write(block)) is { } fault)
                {
                    Assert.True(
                        fault is LogFullException && !live.Contains(block) && live.Count >= (segments - 3) * width,
                        fault.ToString()
                    );
                    refusals++;
                }
                else
                {
                    live.Add(block);
                }
            }

            var slots = log.BlockIn.ToArray();
            var places = log.SlotOf.ToArray();
            Assert.Equal(live.Order(), slots.Where(block => block >= 0).Order());
            Assert.All(live, block => Assert.Equal(block, slots[places[block]]));
            Assert.Equal(slots.Chunk(width).Select(segment => segment.Count(block => block >= 0)), log.Live.ToArray());
        }

        Assert.NotEqual(0, refusals);
    }

    [Fact]
    public void The_index_chooses_what_a_scan_of_every_segment_would() => Assert.All(Policies, policy =>
        {
            var random = new RandomSource(2, "victims");
            var live = new int[300];
            var index = new VictimIndex(live, 50, policy) { Positions = new int[300] };
            var byAge = new List<(int Segment, long At)>();
            for (var now = 0; now < 3000; now++)
            {
                var segment = now;
                if (now >= live.Length)
                {
                    var expected = byAge
                        .Take(policy.Window)
                        .MaxBy(it =>
                            policy.WeighsAge
                                ? (now - it.At + 1.0) * (50 - live[it.Segment]) / (50 + live[it.Segment])
                                : -live[it.Segment]
                        );
                    Assert.Equal(expected.Segment, segment = index.Choose(now));
                    index.Remove(segment);
                    byAge.Remove(expected);
                }

                live[segment] = 50;
                index.Add(segment, now);
                byAge.Add((segment, now));
                foreach (
                    var (hit, _) in Enumerable
                        .Range(0, 20)
                        .Select(_ => byAge[random.NextInt(byAge.Count)])
                        .Where(it => live[it.Segment] > 0)
                )
                {
                    index.Lowered(hit, --live[hit]);
                }
            }

            Assert.InRange(index.Looks / 2700.0, 1, policy.WeighsAge ? 150 : 20);
        });

    [Theory]
    [InlineData("fifo", 0.5, 1.255)]
    [InlineData("fifo", 0.8, 2.693)]
    [InlineData("fifo", 0.9, 5.179)]
    [InlineData("greedy", 0.5, 1.251)]
    [InlineData("greedy", 0.8, 2.668)]
    [InlineData("greedy", 0.9, 5.083)]
    public void Uniform_writes_cost_what_the_closed_form_says(string policy, double utilization, double expected)
    {
        var result = Lab.Run(
            "lfs-write-cost",
            "curve=off",
            "segments=1024",
            $"policy={policy}",
            FormattableString.Invariant($"utilization={utilization}")
        );
        Assert.Equal(expected, result.Value("closed_form"), 0.0005);
        Lab.AssertClose(expected, result.Value("write_amplification"), 0.005);
        Lab.AssertClose(1 / (1 - result.Value("victim_utilization")), result.Value("write_amplification"), 0.001);
    }

    [Fact]
    public void Skew_costs_more_in_one_log_and_less_when_lifetimes_are_kept_apart()
    {
        static double Cost(string setting, string metric = "write_amplification") =>
            Lab.Run("lfs-write-cost", "curve=off", "segments=512", "workload=hot_cold", setting).Value(metric);
        Lab.AssertClose(Cost("policy=fifo", "closed_form"), Cost("policy=fifo"), 0.005);
        Lab.AssertClose(3.52, Cost("placement=none"), 0.005);
        Assert.InRange(Cost("placement=cleaned_apart"), 2.668, 3.4);
        Assert.InRange(Cost("placement=by_lifetime"), 1, 2);
    }

    [Theory]
    [InlineData(0.6)]
    [InlineData(1)]
    [InlineData(2)]
    public void Zipf_ranks_are_drawn_in_their_proportions(double exponent)
    {
        var chosen = new int[200_000];
        new ZipfWrites(exponent).Draw(chosen, 5000, new RandomSource(1, "zipf"));
        double Weight(int ranks) => Enumerable.Range(1, ranks).Sum(rank => Math.Pow(rank, -exponent));
        Assert.All([1, 2, 10, 2000], ranks =>
            Assert.Equal(Weight(ranks) / Weight(5000), chosen.Count(block => block < ranks) / 200_000.0, 0.004)
        );
    }

    [Fact]
    public void A_trace_that_overwrites_in_order_needs_no_copying()
    {
        var result = Lab.Run(
            "lfs-write-cost",
            "curve=off",
            "blocks_per_segment=16",
            "trace=time,op,offset,size\n0,W,0,8000000\n1,R,9000000,4096"
        );
        Assert.Equal(1, result.Value("write_amplification"));
        Lab.AssertAny(result.Warnings, "The trace is repeated");
    }

    [Fact]
    public void A_short_warm_up_is_reported_and_tiny_segments_get_no_closed_form()
    {
        var result = Lab.Run("lfs-write-cost", "curve=off", "blocks_per_segment=2", "warm_up_passes=0");
        Lab.AssertAny(result.Warnings, "passes to settle");
        Assert.DoesNotContain("closed_form", result.Metrics.Keys);
    }

    [Fact]
    public void A_volume_without_room_to_clean_is_refused() =>
        Assert.Contains("is full", Lab.Refusal("lfs-write-cost", "segments=10", "utilization=0.99"));
}
