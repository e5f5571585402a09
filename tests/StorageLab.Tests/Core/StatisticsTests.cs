using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using StorageLab.Core.Statistics;

namespace StorageLab.Tests.Core;

public sealed class StatisticsTests
{
    // The numbers come from Newcombe's first example (Statistics in Medicine, 1998).
    [Fact]
    public void The_Wilson_interval_matches_a_published_example()
    {
        var share = Estimate.Proportion(81, 263);

        Assert.Equal(0.2553, share.Low, 4);
        Assert.Equal(0.3662, share.High, 4);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(10)]
    [InlineData(999)]
    [InlineData(5000)]
    public void Each_end_of_the_Poisson_interval_leaves_a_tail_of_two_and_a_half_percent(int count)
    {
        var mean = Estimate.PoissonMean(count);

        Assert.Equal(0.025, Poisson.CDF(mean.High, count), 4);
        Assert.Equal(0.025, 1 - Poisson.CDF(mean.Low, count - 1), 4);
    }

    [Fact]
    public void A_ratio_over_equal_batches_has_the_plain_t_interval()
    {
        double[] sums = [2, 4, 6, 8, 10];
        var ratio = new RatioEstimator();

        foreach (var sum in sums)
        {
            ratio.Add(y: sum, x: 2);
        }

        // The ratios are 1 to 5, and there are four degrees of freedom.
        const double StandardError = 0.70711;
        const double StudentQuantile = 2.7764;
        Assert.Equal(3 + (StudentQuantile * StandardError), ratio.Estimate().High, 3);
    }

    [Fact]
    public void Random_streams_repeat_and_differ_by_seed_and_by_name()
    {
        static double FirstDraw(long seed, string name) => new RandomSource(seed, name).NextDouble();

        double[] draws = [FirstDraw(1, "a"), FirstDraw(2, "a"), FirstDraw(1, "b"), FirstDraw(0, "")];

        Assert.Equal(FirstDraw(1, "a"), FirstDraw(1, "a"));
        Assert.Equal(4, draws.Distinct().Count());
    }

    [Fact]
    public void Exponential_draws_have_the_right_mean_and_spread()
    {
        var random = new RandomSource(7, "test");

        var draws = Enumerable.Range(0, 200_000).Select(_ => random.NextExponential(3)).ToList();

        Lab.AssertClose(3, draws.Mean(), 0.01);
        Lab.AssertClose(3, draws.StandardDeviation(), 0.02);
    }
}
