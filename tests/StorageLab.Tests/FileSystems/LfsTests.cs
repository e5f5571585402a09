using StorageLab.Core.Results;
using StorageLab.Core.Statistics;
using StorageLab.FileSystems.Cleaning;
using StorageLab.FileSystems.Lfs;
using StorageLab.Tests.Disks;
using StorageLab.Traces;

namespace StorageLab.Tests.FileSystems;

public sealed class LfsTests
{
    private const int Block = FileActivity.BlockBytes;

    [Fact]
    public void Files_keep_exactly_their_blocks_through_any_operations_and_cleaning()
    {
        Operation[] operations =
        [
            Operation.Write,
            Operation.Write,
            Operation.Write,
            Operation.Write,
            Operation.Read,
            Operation.Create,
            Operation.Truncate,
            Operation.Remove,
            Operation.Rename,
        ];
        CleaningPolicy[] policies = [CleaningPolicy.Fifo, CleaningPolicy.Greedy, CleaningPolicy.CostBenefit, new(3)];
        var random = new RandomSource(1, "files");
        for (var round = 0; round < 24; round++)
        {
            // The reference is a set of blocks for each name.
            var builder = new ActivityBuilder([.. Enumerable.Range(0, 30).Select(name => $"{name}")]);
            var files = new Dictionary<int, HashSet<long>>();
            var nowNs = 0L;
            for (var step = 0; step < 3000; step++)
            {
                var name = random.NextInt(30);
                var target = random.NextInt(30);
                var first = random.NextInt(40);
                var count = 1 + random.NextInt(8);
                var operation = files.TryAdd(name, [])
                    ? Operation.Create
                    : operations[random.NextInt(operations.Length)];
                builder.Add(
                    new TraceRecord
                    {
                        TimeNs = nowNs += random.NextInt(200) == 0 ? 9_000_000_000 : 1_000_000,
                        Operation = operation,
                        File = name,
                        Target = target,
                        OffsetBytes = first * Block,
                        SizeBytes = count * Block,
                    }
                );
                var blocks = files[name];
                blocks.UnionWith(
                    Enumerable.Range(first, operation == Operation.Write ? count : 0).Select(block => (long)block)
                );
                blocks.RemoveWhere(block => operation == Operation.Truncate && block >= count);
                if (
                    operation is Operation.Remove or Operation.Rename
                    && files.Remove(name)
                    && operation == Operation.Rename
                )
                {
                    files[target] = blocks;
                }
            }

            var trace = builder.Build();
            var replay = new LfsSimulator(trace, Drives.Hp).Start(
                new LfsOptions
                {
                    SegmentBytes = 32 * Block,
                    Utilization = 0.8,
                    Policy = policies[round % 4],
                    Placement = (CleanerPlacement)(round % 3),
                    IsSynchronous = round >= 12,
                    AdaptsThreshold = round % 5 == 0,
                    CacheBytes = 50_000 * (round % 7),
                }
            );
            var counts = replay.Play(null);
            var table = replay.Table;
            var segments = Enumerable
                .Range(0, table.Count)
                .Where(segment => !table.IsClean(segment))
                .ToDictionary(segment => segment, table.LiveEntries);
            Assert.All(segments, it => Assert.Equal(it.Value.Sum(entry => entry.Bytes), table.LiveBytes(it.Key)));
            Assert.All(segments.Values, entries =>
                Assert.DoesNotContain(entries.Zip([.. entries.Skip(1).Select(entry => entry.Offset), 32 * Block]), it =>
                    it.First.Offset + it.First.Bytes > it.Second
                )
            );
            var stored = segments
                .Values.SelectMany(entries => entries)
                .ToLookup(entry => entry.Item == SegmentTable.Filler);
            Assert.Distinct(stored[false].Select(entry => entry.Item));
            Assert.Equal(
                (files.Values.Sum(blocks => blocks.Count) + 1, files.Count + 1),
                (stored[false].Count(entry => entry.Bytes == Block), stored[false].Count(entry => entry.Bytes < Block))
            );
            Assert.Equal((long)(counts.FillerBytes / Block) * Block, stored[true].Sum(entry => entry.Bytes));
            Assert.InRange(counts.CopiedBytes, 1, counts.WrittenBytes - counts.NewBytes);
        }
    }

    [Fact]
    public void Without_pauses_all_cleaning_is_on_demand_and_costs_about_what_the_closed_form_says()
    {
        // Summaries take one block in 256, and three of the 400 segments are held back: 0.8 becomes 0.809, for which greedy costs 2.79.
        var counts = new LfsSimulator(RandomWrites(81_920, 1_500_000, _ => 1), Drives.Hp).Run(
            new LfsOptions { Utilization = 0.8 }
        );
        Assert.Equal(1, counts.OnDemandShare);
        Lab.AssertClose(2.79, counts.WriteAmplification, 0.04);
    }

    [Fact]
    public void Pauses_over_the_threshold_take_the_cleaning_and_an_adaptive_one_finds_shorter_ones()
    {
        var simulator = new LfsSimulator(
            RandomWrites(20_000, 100_000, write => write % 255 == 0 ? 20_000 : 0),
            Drives.Hp
        );
        var usual = simulator.Run(new());
        var late = simulator.Run(new() { IdleThresholdMs = 60_000 });
        var adaptive = simulator.Run(new() { IdleThresholdMs = 60_000, AdaptsThreshold = true });
        Assert.Equal((0, 0, 1), (usual.OnDemandShare, usual.Interference, late.OnDemandShare));
        Assert.Equal(usual.GapsOverThreshold, usual.GapsOverTwiceThreshold);
        Assert.InRange(adaptive.OnDemandShare, 0, 0.02);
    }

    [Fact]
    public void Packing_toward_the_spindle_gives_users_the_outer_zones_rate()
    {
        var drive = Drives.Hp with { Controller = new() };
        var simulator = new LfsSimulator(RandomWrites(20_000, 30_000, _ => 50), drive);
        double Rate(CleanerPlacement placement) =>
            simulator.Run(new() { Utilization = 0.5, Placement = placement }).LogWrites is var it
                ? it.Bytes / it.Ms / 1000
                : 0;
        Assert.InRange(
            Rate(CleanerPlacement.TowardSpindle),
            1.05 * Rate(CleanerPlacement.CleanedApart),
            simulator.FullRate
        );
    }

    [Fact]
    public void Segments_that_empty_cost_no_cleaning_and_nearly_empty_ones_are_read_in_part()
    {
        static Result Run(string extra) =>
            Replay(
                $"time,op,offset,size\n{string.Concat(Enumerable.Range(0, 400).Select(step => $"{step * 10},W,0,1044480\n{extra.Replace("#", $"{step}", StringComparison.Ordinal)}"))}"
            );
        var empty = Run("");
        var nearly = Run("#0,W,1#0000000,1\n");
        Assert.Equal(0, empty.Value("cleaned_on_demand") + empty.Value("cleaned_in_background"));
        Assert.InRange(empty.Value("emptied_segments"), 395, 400);
        Assert.True(nearly.Value("cleaned_in_background") > 10 * nearly.Value("emptied_segments"));
        Assert.InRange(nearly.Value("write_cost_bytes") - nearly.Value("write_amplification"), 0.001, 0.3);
    }

    [Theory]
    [InlineData("sync", 3 * (512 + 4096 + 512))]
    [InlineData("async", 512 + (3 * 4096) + 512)]
    public void A_partial_segment_has_a_summary_and_is_padded_to_a_sector(string mode, double bytes) =>
        Assert.Equal(
            bytes / (3 * 4096),
            Replay("time,op,offset,size\n0,W,0,4096\n1,W,4096,4096\n2,W,8192,4096", $"write_mode={mode}")
                .Value("write_amplification")
        );

    [Theory]
    [InlineData("0.02", 100.0 * 4 / 9)]
    [InlineData("0.015", 0)]
    public void The_cache_forgets_the_least_recently_used(string megabytes, double hits) =>
        Assert.Equal(
            hits,
            Replay("time,op,offset,size\n0,R,0,16384\n1,R,0,16384\n2,R,65536,4096\n3,W,0,4096", $"cache_mb={megabytes}")
                .Value("cache_hit_percent"),
            9
        );

    [Fact]
    public void Initial_files_are_cut_up_as_the_trace_scatters_files_of_their_size()
    {
        // File 1 is only read. File 2, of the same size, is written a block to a segment between the writes of file 0.
        var builder = new ActivityBuilder(["long", "old", "new"]);
        builder.Add(
            new TraceRecord
            {
                Operation = Operation.Read,
                File = 1,
                OffsetBytes = 0,
                SizeBytes = 4 * Block,
            }
        );
        for (var step = 0; step < 4; step++)
        {
            builder.Add(
                new TraceRecord
                {
                    Operation = Operation.Write,
                    File = 2,
                    OffsetBytes = step * Block,
                    SizeBytes = Block,
                }
            );
            builder.Add(
                new TraceRecord
                {
                    Operation = Operation.Write,
                    File = 0,
                    OffsetBytes = 0,
                    SizeBytes = 255 * Block,
                }
            );
        }

        var trace = builder.Build();
        Assert.Equal(4, new InitialLayout(trace, 1 << 20).Pieces.Count(piece => trace.Items[piece[0]].File == 0));
    }

    [Theory]
    [InlineData("volume_gb=0.1", "is full")]
    [InlineData("segment_kib=32", "is full")]
    [InlineData("operations=reads", "nothing to clean")]
    [InlineData("trace=time\n1\n2", "operation")]
    public void What_cannot_be_replayed_is_refused(string setting, string cause) =>
        Assert.Contains(cause, Lab.Refusal("lfs-cleaning", setting));

    [Fact]
    public void A_burst_model_is_replayed_for_as_long_as_asked()
    {
        var model = $"model={Lab.Run("burst-model", "trace=sample-workstation", "end_s=2000").FileText("model.json")}";
        double Written(string length) => Lab.Run("lfs-cleaning", model, "alternatives=off", length).Value("written_mb");
        Lab.AssertClose(3 * Written("length_factor=1"), Written("length_factor=3"), 0.05);
    }

    [Fact]
    public void The_advice_holds_when_it_is_followed()
    {
        var trace = $"trace={Prerequisites.SharedData("traces/hp-ajw-1week.srt")}";
        var advice = Lab.Run("lfs-cleaning", trace);
        var followed = Lab.Run(
            "lfs-cleaning",
            trace,
            "alternatives=off",
            FormattableString.Invariant($"utilization={advice.Value("safe_utilization")}"),
            FormattableString.Invariant($"idle_threshold_s={advice.Value("safe_threshold_s")}")
        );
        Assert.InRange(followed.Value("on_demand_share"), 0, 0.01);
        Assert.InRange(followed.Value("cleaned_in_background"), 1, double.MaxValue);
    }

    [Theory]
    [InlineData("remove,log,")]
    [InlineData("rename,log,old#")]
    public void A_write_to_a_name_that_was_given_up_makes_a_new_file(string giveUp)
    {
        string Counts(string create) =>
            string.Join(
                ' ',
                Replay(
                    "time,op,file,target,size\n0,create,log,,\n"
                        + string.Concat(
                            Enumerable
                                .Range(1, 60)
                                .Select(step =>
                                    $"{create}#,write,log,,1048576\n#,{giveUp},\n".Replace(
                                        "#",
                                        $"{step}",
                                        StringComparison.Ordinal
                                    )
                                )
                        )
                )
                    .Metrics.Where(it => it.Key is "volume_mb" or "emptied_segments" or "cleaned_in_background")
                    .Select(it => it.Value.Value)
            );
        Assert.Equal(Counts("#,create,log,,\n"), Counts(""));
    }

    [Fact]
    public void Files_move_with_their_directory_and_die_under_the_new_name()
    {
        var rounds = Enumerable
            .Range(0, 5)
            .Select(round =>
                $"0,mkdir,/a{round},,\n0,write,/a{round}/d/f,,4000000\n0,rename,/a{round},/b,\n0,remove,/b/d/f,,\n0,rmdir,/b/d,,\n0,rmdir,/b,,\n"
            );
        Lab.AssertAny(Replay($"time,op,file,target,size\n{string.Concat(rounds)}").Notes, "data reaches 4 MB");
    }

    [Fact]
    public void A_trace_too_short_to_need_cleaning_gives_no_advice() =>
        Assert.Null(Lab.Run("lfs-cleaning", "trace=time,op,offset,size\n0,W,0,4096").Metrics["safe_utilization"].Value);

    private static Result Replay(string trace, params string[] settings) =>
        Lab.Run("lfs-cleaning", [$"trace={trace}", "alternatives=off", .. settings]);

    private static FileActivity RandomWrites(int blocks, int writes, Func<int, long> gapMs)
    {
        var builder = new ActivityBuilder(null);
        var random = new RandomSource(1, "writes");
        var nowNs = 0L;
        for (var write = 0; write < writes; write++)
        {
            builder.Add(
                new TraceRecord
                {
                    TimeNs = nowNs += gapMs(write) * 1_000_000,
                    Operation = Operation.Write,
                    OffsetBytes = random.NextLong(blocks) * Block,
                    SizeBytes = Block,
                }
            );
        }

        return builder.Build();
    }
}
