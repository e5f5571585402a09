namespace StorageLab.Tests.Experiments;

public sealed class ConflictsTests
{
    private const string Id = "conflicts";

    [Theory]
    [InlineData("parallel", 14.75)]
    [InlineData("serial", 7.0231)]
    public void Poisson_arrivals_give_the_known_times(string propagation, double seconds)
    {
        var result = Lab.Run(
            Id,
            "arrivals=poisson",
            "propagation_rates_per_s=10",
            $"propagation={propagation}",
            "precision_percent=0.5"
        );

        var simulatedSeconds = result.Column("curve", "simulated_s")[0];
        Assert.Equal(seconds, result.Column("curve", "exact_s")[0]!.Value, 4);
        Lab.AssertClose(seconds, simulatedSeconds, 0.01);
        Assert.True(result.Column("curve", "high_s")[0] <= 1.005 * simulatedSeconds);
    }

    [Fact]
    public void The_busiest_stream_is_the_most_written_one_and_another_can_be_named()
    {
        // File a has the most requests, but file b has the most writes.
        const string Trace =
            "trace=time,file,op\n"
            + "0,a,read\n1,a,read\n2,a,read\n3,a,read\n0,a,write\n9,a,write\n"
            + "4,b,write\n0,b,write\n2,b,write";

        var busiest = Lab.Run(Id, Trace, "propagation_rates_per_s=1");
        var named = Lab.Run(Id, Trace, "propagation_rates_per_s=0.01", "stream=a");
        var whole = Lab.Run(Id, Trace, "propagation_rates_per_s=1", "stream=*");

        Assert.Equal(0.5, busiest.Value("arrival_rate_per_s"));
        Assert.Equal("time_s\n0\n9\n", named.FileText("updates.csv"));
        Assert.Equal(5, whole.Value("updates"));
        Assert.Contains("The busiest are 'b', 'a'", Lab.Refusal(Id, Trace, "stream=c"));
    }

    [Fact]
    public void The_same_extent_of_two_devices_is_two_streams()
    {
        var result = Lab.Run(
            Id,
            "trace=time,device,op,offset\n0,x,W,0\n1,y,W,10\n2,y,W,1048575\n3,y,W,1048576",
            "propagation_rates_per_s=1"
        );

        Assert.Equal(["y:0", "x:0", "y:1"], result.Tables["streams"].Select(row => (string?)row["stream"]));
    }

    [Fact]
    public void Rare_conflicts_keep_their_exact_value_and_say_why_the_simulation_has_none()
    {
        var result = Lab.Run(Id, "trace=time\n0\n1\n2", "propagation_rates_per_s=100,1000", "max_updates=10000");

        Lab.AssertClose(Math.Exp(100) / 0.8, result.Column("curve", "exact_s")[0], 1e-9);
        Assert.Null(result.Column("curve", "exact_s")[1]);
        Assert.All(result.Column("curve", "simulated_s"), Assert.Null);
        Lab.AssertAny(result.Warnings, "met no conflict");
        Lab.AssertAny(result.Warnings, "At 1000 per second, exact_s has no value");
    }

    [Fact]
    public void Bursts_conflict_sooner_than_Poisson_arrivals_drawn_beside_them()
    {
        var result = Lab.Run(Id);

        Assert.True(result.Value("exact_time_to_conflict_s") < result.Value("poisson_time_to_conflict_s") / 2);
        Assert.Equal(
            ["Exact", "Simulated", "Poisson, same mean rate"],
            result.Charts[0].Series.Select(series => series.Name)
        );
    }

    [Fact]
    public void A_rates_simulation_depends_on_the_seed_and_not_on_the_other_rates()
    {
        var alone = SimulateLastRate("propagation_rates_per_s=3");
        var afterOthers = SimulateLastRate("propagation_rates_per_s=1,2,3");
        var withOtherSeed = SimulateLastRate("propagation_rates_per_s=3", "seed=2");

        Assert.Equal(alone, afterOthers);
        Assert.NotEqual(alone, withOtherSeed);
    }

    [Theory]
    [InlineData("time,op\n1,read\n2,read", "has no writes")]
    [InlineData("time,op\n1,write\n1,write", "two different times")]
    public void A_trace_without_gaps_between_writes_is_refused(string trace, string message) =>
        Assert.Contains(message, Lab.Refusal(Id, $"trace={trace}"));

    private static double? SimulateLastRate(params string[] settings)
    {
        var result = Lab.Run(Id, ["arrivals=poisson", .. settings]);
        return result.Column("curve", "simulated_s")[^1];
    }
}
