using StorageLab.Core.Parameters;
using StorageLab.Core.Results;
using StorageLab.Core.Statistics;
using StorageLab.Core.Sweeps;
using StorageLab.Experiments;
using StorageLab.Experiments.Inputs;
using StorageLab.Experiments.Reproductions;

namespace StorageLab.Tests.Core;

public sealed class SweepTests
{
    private static readonly SweepGrid TwoVariants = new(
        Axes: [new SweepAxis("a", "A", Unit: "", Values: ["1", "2"], IsNumeric: true, IsLog: false)],
        Variants: [new Dictionary<string, string> { ["a"] = "1" }, new Dictionary<string, string> { ["a"] = "2" }],
        Replications: 4
    );

    [Theory]
    [InlineData("arrival_rate_per_s", "0.1..0.9:5", "0.1 0.3 0.5 0.7 0.9")]
    [InlineData("arrival_rate_per_s", "1..1000:4:log", "1 10 100 1000")]
    [InlineData("arrival_rate_per_s", "5, 2|5,", "5 2")]
    [InlineData("replicas", "5..2", "5 4 3 2")]
    [InlineData("replicas", "2..4:9, 8", "2 3 4 8")]
    [InlineData("propagation_rates_per_s", "1,2|3", "1,2 3")]
    [InlineData("trace", @"a\,b.csv,../c.csv", "a,b.csv ../c.csv")]
    public void A_field_takes_lists_and_ranges(string name, string text, string values)
    {
        var definition = ExperimentCatalogue.BuiltIn.Get("conflicts").Definition;
        var parameter = definition.Parameters.Single(parameter => parameter.Name == name);

        var expanded = SweepValues.Expand(parameter, text);

        Assert.Equal(values, string.Join(' ', expanded));
    }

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
    )
    {
        var refusal = Assert.Throws<ParameterException>(() => Plan(experiment, settings, replications));

        Assert.Contains(cause, refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Variants_share_their_seeds_and_none_runs_twice()
    {
        var plan = Plan("conflicts", "arrivals=trace,poisson arrival_rate_per_s=1,2 seed=7", replications: 2);

        var variants = Enumerable.Range(0, plan.Grid.Variants.Count).Select(plan.Grid.Describe);
        Assert.Equal(
            ["arrivals=trace", "arrivals=poisson, arrival_rate_per_s=1", "arrivals=poisson, arrival_rate_per_s=2"],
            variants
        );

        var seedsByVariant = plan.Runs.GroupBy(run => run.Variant, run => (long)run.Parameters["seed"]!);
        Assert.All(seedsByVariant, seeds => Assert.Equal([7, 8], seeds));

        // The rate does not apply to a trace, so any rate finds the first variant.
        var traceWithRate = new Dictionary<string, string> { ["arrivals"] = "trace", ["arrival_rate_per_s"] = "2" };
        Assert.Equal(0, plan.Grid.At(traceWithRate));
    }

    [Fact]
    public void Pairing_finds_a_difference_that_the_two_intervals_hide()
    {
        var analysis = Analyse([10, 20, 30, 40], [11, 22, 31, 42]);

        var mean = analysis.Mean(0)!.Value;
        var difference = analysis.Difference(1, analysis.Best)!.Value;

        // Tables give this quantile for three degrees of freedom.
        const double StudentQuantile = 3.1824;
        Assert.Equal(25 + (StudentQuantile * Math.Sqrt(500.0 / 3) / 2), mean.High, 1e-3);
        Assert.Equal(1.5 - (StudentQuantile * Math.Sqrt(1.0 / 3) / 2), difference.Low, 1e-3);
    }

    [Fact]
    public void Paired_intervals_hold_the_true_difference_nineteen_times_in_twenty()
    {
        const double TrueDifference = 3;
        var random = new RandomSource(1, "coverage");

        var hits = 0;
        for (var trial = 0; trial < 2000; trial++)
        {
            double[] baseline = [.. Enumerable.Range(0, 4).Select(_ => 10 * NearlyNormal(random))];
            double[] variant = [.. baseline.Select(value => value + TrueDifference + NearlyNormal(random))];
            var difference = Analyse(baseline, variant).Difference(1, baseline: 0);
            if (difference is { Low: <= TrueDifference, High: >= TrueDifference })
            {
                hits++;
            }
        }

        Assert.InRange(hits, 1865, 1935);
    }

    [Fact]
    public void Thinning_keeps_every_spike_and_hole()
    {
        static double Height(int x) =>
            x switch
            {
                777 => 9,
                778 => -9,
                50_001 => double.NaN,
                _ => Math.Sin(x),
            };

        var points = Enumerable.Range(0, 100_000).Select(x => ((double)x, Height(x)));

        var thinned = Series.Create("", SeriesStyle.Line, points).Thinned();

        Assert.InRange(thinned.X.Count, 1000, Thinning.MaxPoints);
        Assert.Superset(new HashSet<double?> { 0, 777, 778, 50_001, 99_999 }, thinned.X.ToHashSet());
    }

    // The sum of twelve uniform draws has the mean 6 and the variance 1.
    private static double NearlyNormal(RandomSource random) =>
        Enumerable.Range(0, 12).Sum(_ => random.NextDouble()) - 6;

    private static SweepAnalysis Analyse(params double[][] valuesByVariant)
    {
        var samples = new List<SweepSample>();
        foreach (var (variant, values) in valuesByVariant.Index())
        {
            samples.AddRange(values.Select((value, replication) => new SweepSample(variant, replication, value)));
        }

        return new SweepAnalysis(TwoVariants, metric: "m", unit: "", samples, seeksHighest: false);
    }

    private static SweepPlan Plan(string experiment, string settings, int replications)
    {
        var given = new Setup(experiment, settings).Parameters;
        return SweepPlan.Create(ExperimentCatalogue.BuiltIn.Get(experiment), given, replications, new PathResolver());
    }
}
