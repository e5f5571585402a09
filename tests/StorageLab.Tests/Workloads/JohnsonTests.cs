using System.Text.Json;
using StorageLab.Core.Results;
using StorageLab.Workloads.Bursts;
using StorageLab.Workloads.Laws;

namespace StorageLab.Tests.Workloads;

public sealed class JohnsonTests
{
    [Fact]
    public void Curves_fits_and_the_Poisson_statistic_agree_with_SciPy()
    {
        var json = Prerequisites.Run(
            Prerequisites.PythonWith("scipy"),
            [Path.Combine(AppContext.BaseDirectory, "Workloads", "johnson_reference.py")]
        );
        var cases = JsonSerializer.Deserialize<Case[]>(json, Result.JsonOptions)!;
        Assert.Equal(8, cases.Length);
        Assert.All(cases, it =>
        {
            var family = Enum.Parse<JohnsonFamily>(it.Family);
            var truth = new JohnsonCurve(family, it.Truth[0], it.Truth[1], it.Truth[2], it.Truth[3]);
            Assert.All(it.Sample.Zip(it.Cdf), point => Assert.Equal(point.Second, truth.Cdf(point.First), 1e-9));
            Assert.Equal(it.Sample[it.Sample.Length / 3], truth.Quantile(it.Cdf[it.Sample.Length / 3]), 1e-7);

            // SciPy starts from the true parameters and may leave values outside the support; this fit has neither help.
            var fit = new JohnsonFit(it.Sample);
            double Error(JohnsonCurve curve) =>
                it
                    .Sample.Select(
                        (value, rank) => Math.Pow(curve.Cdf(value) - ((rank + 1.0) / (it.Sample.Length + 1)), 2)
                    )
                    .Average();
            Assert.InRange(Error(fit.Fit(family)!), 0, 1.25 * it.SquaredError);
            Assert.InRange(Error(fit.Best()!), 0, 1.75 * it.SquaredError);
            Assert.True(
                it.Sample.Length < 2000
                    || family is not (JohnsonFamily.SU or JohnsonFamily.SB)
                    || fit.Best()!.Family == family
            );
            Lab.AssertClose(
                it.AndersonDarling * (1 + (0.6 / it.Sample.Length)),
                new Clustering(it.Sample, StoppingRule.Likelihood).AndersonDarling,
                1e-6
            );
        });
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(0.0, 0.0, 0.0)]
    [InlineData(5.0)]
    [InlineData(5.0, 5.0, 5.0)]
    [InlineData(0.0, 0.0, 2.0)]
    [InlineData(1.0, 2.0)]
    [InlineData(1e-9, 1e-9, 1e-9, 1e-9, 1e6)]
    [InlineData(0.0, 1.0, 1.0, 1.0, 2.0, 2.0, 3.0, 4.0, 9.0)]
    public void Ties_zeros_and_tiny_samples_give_a_usable_law(params double[] sorted)
    {
        var law = JohnsonFit.Law(sorted, sorted.Sum());
        var quantiles = Enumerable.Range(0, 100).Select(step => law.Quantile(step / 100.0)).ToList();
        Assert.Equal(quantiles.Order(), quantiles);
        Assert.All(quantiles, gap => Assert.InRange(gap, 0, sorted.Sum()));
        Assert.InRange(law.Mean(), sorted.Average() / 3, sorted.Average() * 3);
    }

    [Theory]
    [InlineData(0.001)]
    [InlineData(1)]
    [InlineData(1e6)]
    public void Quadrature_gives_an_exponentials_Laplace_transform(double rate) =>
        Lab.AssertClose(1 / (1 + (2 * rate)), new ExponentialLaw(2).Expect(gap => Math.Exp(-rate * gap)), 1e-6);

    private sealed record Case(
        string Family,
        double[] Truth,
        double[] Sample,
        double[] Cdf,
        double SquaredError,
        double AndersonDarling
    );
}
