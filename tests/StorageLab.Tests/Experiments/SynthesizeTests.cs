using System.Globalization;
using System.Text.Json.Nodes;
using StorageLab.Traces;

namespace StorageLab.Tests.Experiments;

public sealed class SynthesizeTests
{
    private const string Id = "synthesize";

    [Fact]
    public void A_longer_trace_keeps_each_files_name_rate_mix_and_conflicts()
    {
        var result = Lab.Run(Id, "length_factor=20");
        var table = result.FileText("synthetic.csv");
        Assert.StartsWith("time,file,op,", table);
        Lab.AssertClose(20 * result.Value("source_requests"), result.Value("requests"), 0.005);
        Lab.AssertClose(20 * result.Value("source_span_s"), result.Value("span_s"), 0.005);
        Lab.AssertClose(result.Value("source_write_percent"), result.Value("write_percent"), 0.005);

        var times = Lab.Read(Lab.Text(table)).Records.ConvertAll(record => record.TimeNs);
        Assert.Equal(times.Order(), times);
        Assert.All(["team/notes.db", "status/heartbeat"], stream =>
        {
            double?[] Curve(params string[] trace) =>
                Lab.Run(
                        "conflicts",
                        [.. trace, $"stream={stream}", "propagation_rates_per_s=0.01,0.3", "max_updates=1000"]
                    )
                    .Column("curve", "exact_s");
            Assert.All(Curve().Zip(Curve($"trace={table}")), pair =>
                Lab.AssertClose(pair.First!.Value, pair.Second, 0.1)
            );
        });
    }

    [Theory]
    [InlineData("files_factor=3", 3, 3)]
    [InlineData("users_factor=4", 4, 1)]
    public void More_files_and_more_users_multiply_the_load(string factor, int load, int files)
    {
        var result = Lab.Run(Id, factor);
        Lab.AssertClose(load * result.Value("source_requests"), result.Value("requests"), 0.005);
        Assert.Equal(8 * files, result.Value("streams"));
    }

    [Theory]
    [InlineData("users_factor=0.5", 1000)]
    [InlineData("users_factor=1.5", 3000)]
    public void A_fraction_of_a_user_gives_that_fraction_of_one_streams_load(string factor, int requests)
    {
        var trace = $"trace=time\n{string.Join('\n', Enumerable.Range(0, 2000))}";
        Assert.All(Enumerable.Range(1, 4), seed =>
            Lab.AssertClose(requests, Lab.Run(Id, trace, factor, $"seed={seed}").Value("requests"), 0.07)
        );
    }

    [Fact]
    public void A_load_that_whole_files_cannot_give_is_reported() =>
        Lab.AssertAny(
            Lab.Run(Id, "trace=time,file\n0,a\n1,a\n2,a\n3,a\n4,b", "files_factor=1.5").Warnings,
            "The factors ask for 8 requests"
        );

    [Fact]
    public void A_sequential_scan_stays_one()
    {
        var result = Lab.Run(
            Id,
            $"trace=time,op,offset,size\n{string.Join('\n', Enumerable.Range(0, 400).Select(step => $"{step},R,{step * 131_072},131072"))}"
        );
        Assert.Equal(
            Enumerable.Range(0, 400).Select(step => step * 131_072L),
            Lab.Read(Lab.Text(result.FileText("synthetic-msr.csv"))).Records.Select(record => record.OffsetBytes)
        );
    }

    [Fact]
    public void A_saved_model_and_the_seed_fix_the_output()
    {
        var model = $"model={Lab.Run("burst-model").FileText("model.json")}";
        Assert.Equal(Lab.Run(Id).FileText("synthetic.csv"), Lab.Run(Id, model).FileText("synthetic.csv"));
        Assert.NotEqual(
            Lab.Run(Id, model).FileText("synthetic.csv"),
            Lab.Run(Id, model, "seed=2").FileText("synthetic.csv")
        );
    }

    [Fact]
    public void The_block_trace_reads_back_with_the_sources_sizes_and_extents()
    {
        var result = Lab.Run(Id, "trace=sample-workstation", "length_factor=2", "lifetimes=repeat");
        var source = Lab.Run("trace-profile");
        var copy = Lab.Run("trace-profile", $"trace={result.FileText("synthetic-msr.csv")}");
        Assert.Equal(
            (result.Value("requests"), result.Value("bytes"), source.Value("streams")),
            (copy.Value("requests"), copy.Value("bytes"), copy.Value("streams"))
        );
        Lab.AssertClose(source.Value("mean_size_bytes"), copy.Value("mean_size_bytes"), 0.02);
        Assert.Empty(copy.Warnings);
    }

    [Fact]
    public void The_daily_cycle_keeps_the_nights_quiet()
    {
        // Three days, each with one request every 20 s in its first eight hours.
        var trace =
            $"trace=time\n{string.Join('\n', Enumerable.Range(0, 3).SelectMany(day => Enumerable.Range(0, 1440).Select(step => (day * 86_400) + (step * 20))))}";
        double DayShare(string cycle)
        {
            var hours = Lab.Run(Id, trace, "length_factor=4", "users_factor=5", cycle)
                .FileText("synthetic.csv")
                .Split('\n')[1..^1]
                .Select(line => double.Parse(line.Split(',')[0], CultureInfo.InvariantCulture) / 3600 % 24)
                .ToList();
            return (double)hours.Count(hour => hour < 8.1) / hours.Count;
        }

        Assert.InRange(DayShare("daily_cycle=on"), 0.95, 1);
        Assert.InRange(DayShare("daily_cycle=off"), 0.2, 0.6);
        Assert.Contains("a day or more", Lab.Refusal(Id, "daily_cycle=on"));
    }

    [Fact]
    public void Too_much_output_is_refused_before_any_is_made() =>
        Assert.Contains("The limits are", Lab.Refusal(Id, "length_factor=1e6"));

    [Fact]
    public void Real_fio_replays_every_request_of_the_log()
    {
        var fio = Prerequisites.Program("fio");
        var result = Lab.Run(Id, "trace=sample-workstation", "end_s=1500");
        using var folder = new TempFolder();
        var records = Lab.Read(Lab.Text(result.FileText("synthetic.iolog"))).Records;
        folder.Write("synthetic.iolog", result.FileText("synthetic.iolog"));
        using (var disk = File.Create(folder.PathOf("disk0.img")))
        {
            disk.SetLength(records.Max(record => record.OffsetBytes + record.SizeBytes));
        }

        var job = JsonNode.Parse(
            Prerequisites.Run(
                fio,
                [
                    "--name=replay",
                    "--read_iolog=synthetic.iolog",
                    "--replay_no_stall=1",
                    "--ioengine=psync",
                    "--output-format=json",
                ],
                folder.Root
            )
        )!["jobs"]![0]!;
        Assert.Equal(
            result.Value("requests"),
            (double)job["read"]!["total_ios"]! + (double)job["write"]!["total_ios"]!
        );
        Assert.Equal(
            records.Where(record => record.Operation == Operation.Write).Sum(record => record.SizeBytes),
            (long)job["write"]!["io_bytes"]!
        );
    }
}
