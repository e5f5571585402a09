using StorageLab.Core.Statistics;
using StorageLab.Workloads.Bursts;
using StorageLab.Workloads.Conflicts;
using StorageLab.Workloads.Laws;
using StorageLab.Workloads.Models;

namespace StorageLab.Tests.Workloads;

public sealed class GapModelTests
{
    private static readonly ReplicaSet[] ReplicaSets =
    [
        new(5, 0.001, Propagation.Parallel),
        new(5, 0.1, Propagation.Parallel),
        new(5, 10, Propagation.Parallel),
        new(5, 1000, Propagation.Parallel),
        new(3, 50, Propagation.Serial),
    ];

    public static TheoryData<FitMethod> Methods => [.. Enum.GetValues<FitMethod>()];

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_models_exact_conflicts_are_those_of_the_gaps_that_it_generates(FitMethod method)
    {
        var model = Fit(Planted.Bursts(new RandomSource(1, "source"), bursts: 60, meanSize: 3), method);
        var modelled = new ModelArrivals(model);

        var nextGap = model.Sampler(new RandomSource(2, "draws"));
        var generated = new CyclicArrivals([.. Enumerable.Range(0, 400_000).Select(_ => nextGap())]);

        Assert.All(ReplicaSets, replicas =>
            Lab.AssertClose(generated.ExactTimeToConflict(replicas), modelled.ExactTimeToConflict(replicas), 0.015)
        );
    }

    [Theory]
    [InlineData(FitMethod.Auto, 3)]
    [InlineData(FitMethod.Johnson, 30)]
    public void A_model_of_a_true_two_level_process_comes_close(FitMethod method, double maxErrorPercent)
    {
        var gaps = Planted.Bursts(new RandomSource(1, "long"), bursts: 2000, meanSize: 6);

        var errors = ModelError.Measure(Fit(gaps, method), gaps, ReplicaSets);

        Assert.InRange(ModelError.Worst(errors)!.Value, 0, maxErrorPercent);
    }

    [Fact]
    public void The_automatic_model_is_small_keeps_the_mean_and_does_not_store_the_gaps() =>
        Assert.All([3, 8, 40, 5000], bursts =>
        {
            var gaps = Planted.Bursts(new RandomSource(bursts, "small"), bursts, meanSize: 6);

            var model = (GapChain)Fit(gaps, FitMethod.Auto);

            var quantiles = model.Classes.Cast<QuantileTable>().SelectMany(table => table.QuantilesS).ToList();
            Assert.InRange(quantiles.Count, 2, 32);
            Assert.InRange(quantiles.Intersect(gaps).Count(), 0, Math.Max(4, gaps.Length / 2));
            Lab.AssertClose(gaps.Average(), model.MeanGapSeconds(), 1e-9);
        });

    [Theory]
    [MemberData(nameof(Methods))]
    public void Any_short_stream_of_awkward_gaps_gets_a_model_with_finite_figures(FitMethod method)
    {
        var random = new RandomSource(1, "awkward");
        for (var trial = 0; trial < 400; trial++)
        {
            // Every four trials cover both stopping rules, each with tied and with scattered gaps.
            var gaps = DrawAwkwardGaps(random, isScattered: trial % 2 == 1);
            var rule = trial % 4 < 2 ? StoppingRule.SecondDerivative : StoppingRule.Likelihood;

            var model = new FitOptions(method, rule).Fit(gaps).Model;

            var nextGap = model.Sampler(random);
            Assert.InRange(model.MeanGapSeconds(), 0, gaps.Sum() * (1 + 1e-9));
            Assert.InRange(model.ConflictsPerUpdate(ReplicaSets[1]), 0, 0.5);
            Assert.InRange(nextGap(), 0, gaps.Sum() * 30);
        }
    }

    private static GapModel Fit(double[] gaps, FitMethod method) =>
        new FitOptions(method, StoppingRule.Likelihood).Fit(gaps).Model;

    private static double[] DrawAwkwardGaps(RandomSource random, bool isScattered)
    {
        double[] awkward = [0, 0, 1e-9, 1e-6, 1, 1, 1, 30, 1e6];
        var gaps = new double[1 + random.NextInt(25)];
        for (var index = 0; index < gaps.Length; index++)
        {
            gaps[index] = awkward[random.NextInt(awkward.Length)];
            if (isScattered)
            {
                gaps[index] *= random.NextDouble();
            }
        }

        return gaps;
    }
}
