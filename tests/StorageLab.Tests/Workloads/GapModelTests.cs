using StorageLab.Core.Statistics;
using StorageLab.Workloads.Bursts;
using StorageLab.Workloads.Conflicts;
using StorageLab.Workloads.Laws;
using StorageLab.Workloads.Models;

namespace StorageLab.Tests.Workloads;

public sealed class GapModelTests
{
    private static readonly ReplicaSet[] Sets =
    [
        .. new[] { 0.001, 0.1, 10, 1000 }.Select(rate => new ReplicaSet(5, rate, Propagation.Parallel)),
        new(3, 50, Propagation.Serial),
    ];

    public static TheoryData<FitMethod> Methods => [.. Enum.GetValues<FitMethod>()];

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_models_exact_conflicts_are_those_of_the_gaps_that_it_generates(FitMethod method)
    {
        var model = Fit(Planted.Bursts(new RandomSource(1, "source"), 60, 3), method);
        var next = model.Sampler(new RandomSource(2, "draws"));
        var generated = new CyclicArrivals([.. Enumerable.Range(0, 400_000).Select(_ => next())]);
        Assert.All(Sets, set =>
            Lab.AssertClose(
                generated.ExactTimeToConflict(set),
                new ModelArrivals(model).ExactTimeToConflict(set),
                0.015
            )
        );
    }

    [Theory]
    [InlineData(FitMethod.Auto, 3)]
    [InlineData(FitMethod.Johnson, 30)]
    public void A_model_of_a_true_two_level_process_comes_close(FitMethod method, double mostPercent)
    {
        var gaps = Planted.Bursts(new RandomSource(1, "long"), 2000, 6);
        Assert.InRange(ModelError.Worst(ModelError.Measure(Fit(gaps, method), gaps, Sets))!.Value, 0, mostPercent);
    }

    [Fact]
    public void The_automatic_model_is_small_keeps_the_mean_and_does_not_store_the_gaps() =>
        Assert.All([3, 8, 40, 5000], bursts =>
        {
            var gaps = Planted.Bursts(new RandomSource(bursts, "small"), bursts, 6);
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
        double[] awkward = [0, 0, 1e-9, 1e-6, 1, 1, 1, 30, 1e6];
        var random = new RandomSource(1, "awkward");
        for (var trial = 0; trial < 400; trial++)
        {
            double[] gaps =
            [
                .. Enumerable
                    .Range(0, 1 + random.NextInt(25))
                    .Select(_ => awkward[random.NextInt(awkward.Length)] * (trial % 2 == 0 ? 1 : random.NextDouble())),
            ];
            var model = new FitOptions(method, (StoppingRule)(trial / 2 % 2)).Fit(gaps).Model;
            Assert.InRange(model.MeanGapSeconds(), 0, gaps.Sum() * (1 + 1e-9));
            Assert.InRange(model.ConflictsPerUpdate(Sets[1]), 0, 0.5);
            Assert.InRange(model.Sampler(random)(), 0, gaps.Sum() * 30);
        }
    }

    private static GapModel Fit(double[] gaps, FitMethod method) =>
        new FitOptions(method, StoppingRule.Likelihood).Fit(gaps).Model;
}
