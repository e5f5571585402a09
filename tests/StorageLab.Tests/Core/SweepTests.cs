using StorageLab.Core.Parameters;
using StorageLab.Core.Results;
using StorageLab.Core.Statistics;
using StorageLab.Core.Sweeps;
using StorageLab.Experiments;
using StorageLab.Experiments.Inputs;

namespace StorageLab.Tests.Core;

public sealed class SweepTests
{
    private static readonly SweepGrid Pair = new(
        [new("a", "A", "", ["1", "2"], true, false)],
        [new Dictionary<string, string> { ["a"] = "1" }, new Dictionary<string, string> { ["a"] = "2" }],
        4
    );

    [Theory]
    [InlineData("arrival_rate_per_s", "0.1..0.9:5", "0.1 0.3 0.5 0.7 0.9")]
    [InlineData("arrival_rate_per_s", "1..1000:4:log", "1 10 100 1000")]
    [InlineData("arrival_rate_per_s", "5, 2|5,", "5 2")]
    [InlineData("replicas", "5..2", "5 4 3 2")]
    [InlineData("replicas", "2..4:9, 8", "2 3 4 8")]
    [InlineData("propagation_rates_per_s", "1,2|3", "1,2 3")]
    [InlineData("trace", @"a\,b.csv,../c.csv", "a,b.csv ../c.csv")]
    public void A_field_takes_lists_and_ranges(string name, string text, string values) =>
        Assert.Equal(
            values,
            string.Join(
                ' ',
                SweepValues.Expand(
                    ExperimentCatalogue
                        .BuiltIn.Get("conflicts")
                        .Definition.Parameters.Single(parameter => parameter.Name == name),
                    text
                )
            )
        );

    [Theory]
    [InlineData("conflicts", "arrival_rate_per_s=1..2", 1, "not a range")]
    [InlineData("conflicts", "arrival_rate_per_s=0..2:3:log", 1, "above zero")]
    [InlineData("conflicts", "arrival_rate_per_s=1,000", 1, "Commas separate")]
    [InlineData("conflicts", "replicas=1..99999999999", 1, "2 to 2000 values")]
    [InlineData("conflicts", "replicas=2,1", 1, "out of range")]
    [InlineData("conflicts", "replicas=2..11", 201, "2,010 runs")]
    [InlineData("conflicts", "seed=1,2", 3, "list of seeds")]
    [InlineData("conflicts", "replica=2,3", 1, "no such parameter")]
    [InlineData("conflicts", "arrivals=trace arrival_rate_per_s=1,2", 1, "No run would use it")]
    [InlineData("transfer-rate", "drive=st11200,exos-x24", 2, "Nothing is random")]
    public void A_sweep_that_cannot_be_meant_is_refused(
        string experiment,
        string settings,
        int replications,
        string cause
    ) =>
        Assert.Contains(
            cause,
            Assert.Throws<ParameterException>(() => Plan(experiment, settings, replications)).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void Variants_share_their_seeds_and_none_runs_twice()
    {
        var plan = Plan("conflicts", "arrivals=trace,poisson arrival_rate_per_s=1,2 seed=7", 2);
        Assert.Equal(
            ["arrivals=trace", "arrivals=poisson, arrival_rate_per_s=1", "arrivals=poisson, arrival_rate_per_s=2"],
            Enumerable.Range(0, plan.Grid.Variants.Count).Select(plan.Grid.Describe)
        );
        Assert.All(plan.Runs.GroupBy(run => run.Variant), runs =>
            Assert.Equal([7, 8], runs.Select(run => (long)run.Parameters["seed"]!))
        );
        Assert.Equal(
            0,
            plan.Grid.At(new Dictionary<string, string> { ["arrivals"] = "trace", ["arrival_rate_per_s"] = "2" })
        );
    }

    // With three degrees of freedom, tables give t = 3.1824.
    [Fact]
    public void Pairing_finds_a_difference_that_the_two_intervals_hide()
    {
        var analysis = Analyse([10, 20, 30, 40], [11, 22, 31, 42]);
        Assert.Equal(25 + (3.1824 * Math.Sqrt(500.0 / 3) / 2), analysis.Mean(0)!.Value.High, 1e-3);
        Assert.Equal(1.5 - (3.1824 * Math.Sqrt(1.0 / 3) / 2), analysis.Difference(1, analysis.Best)!.Value.Low, 1e-3);
    }

    [Fact]
    public void Paired_intervals_hold_the_true_difference_nineteen_times_in_twenty()
    {
        var random = new RandomSource(1, "coverage");
        double Noise() => Enumerable.Range(0, 12).Sum(_ => random.NextDouble()) - 6;
        var held = Enumerable
            .Range(0, 2000)
            .Count(_ =>
            {
                double[] shared = [.. Enumerable.Range(0, 4).Select(_ => 10 * Noise())];
                return Analyse(shared, [.. shared.Select(value => value + 3 + Noise())]).Difference(1, 0)
                    is { Low: <= 3, High: >= 3 };
            });
        Assert.InRange(held, 1865, 1935);
    }

    [Fact]
    public void Thinning_keeps_every_spike_and_hole()
    {
        var series = Series
            .Create(
                "",
                SeriesStyle.Line,
                Enumerable
                    .Range(0, 100_000)
                    .Select(x =>
                        (
                            (double)x,
                            x switch
                            {
                                777 => 9,
                                778 => -9,
                                50_001 => double.NaN,
                                _ => Math.Sin(x),
                            }
                        )
                    )
            )
            .Thinned();
        Assert.InRange(series.X.Count, 1000, Thinning.MaxPoints);
        Assert.Superset(new HashSet<double?> { 0, 777, 778, 50_001, 99_999 }, series.X.ToHashSet());
    }

    private static SweepAnalysis Analyse(params double[][] variants) =>
        new(
            Pair,
            "m",
            "",
            variants.SelectMany(
                (values, variant) => values.Select((value, seed) => new SweepSample(variant, seed, value))
            ),
            seeksHighest: false
        );

    private static SweepPlan Plan(string experiment, string settings, int replications) =>
        SweepPlan.Create(
            ExperimentCatalogue.BuiltIn.Get(experiment),
            new StorageLab.Experiments.Reproductions.Setup(experiment, settings).Parameters,
            replications,
            new PathResolver()
        );
}
