using System.Text.Json;
using StorageLab.Core.Results;
using StorageLab.Workloads.Bursts;
using StorageLab.Workloads.Laws;

namespace StorageLab.Tests.Workloads;

public sealed class JohnsonTests
{
    [Fact]
    [Trait(Category.Name, Category.Interop)]
    public void Curves_fits_and_the_Poisson_statistic_agree_with_SciPy()
    {
        var script = Path.Combine(AppContext.BaseDirectory, "Workloads", "johnson_reference.py");
        var json = Prerequisites.Run(Prerequisites.PythonWith("scipy"), [script]);
        var references = JsonSerializer.Deserialize<Reference[]>(json, Result.JsonOptions)!;

        Assert.Equal(8, references.Length);
        Assert.All(references, reference =>
        {
            AssertCurveAgrees(reference);
            AssertFitAgrees(reference);
            AssertPoissonStatisticAgrees(reference);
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
    public void Quadrature_gives_an_exponentials_Laplace_transform(double rate)
    {
        var transform = new ExponentialLaw(MeanS: 2).Expect(gap => Math.Exp(-rate * gap));

        Lab.AssertClose(1 / (1 + (2 * rate)), transform, 1e-6);
    }

    private static void AssertCurveAgrees(Reference reference)
    {
        var family = Enum.Parse<JohnsonFamily>(reference.Family);
        var truth = reference.Truth;
        var curve = new JohnsonCurve(family, Gamma: truth[0], Delta: truth[1], Xi: truth[2], Lambda: truth[3]);
        foreach (var (value, probability) in reference.Sample.Zip(reference.Cdf))
        {
            Assert.Equal(probability, curve.Cdf(value), 1e-9);
        }

        var rank = reference.Sample.Length / 3;
        Assert.Equal(reference.Sample[rank], curve.Quantile(reference.Cdf[rank]), 1e-7);
    }

    private static void AssertFitAgrees(Reference reference)
    {
        var family = Enum.Parse<JohnsonFamily>(reference.Family);
        var fit = new JohnsonFit(reference.Sample);
        var ofTrueFamily = fit.Fit(family)!;
        var best = fit.Best()!;

        // SciPy starts from the true parameters, and may leave values outside the support. This fit has neither help.
        Assert.InRange(MeanSquaredError(ofTrueFamily, reference.Sample), 0, 1.25 * reference.SquaredError);
        Assert.InRange(MeanSquaredError(best, reference.Sample), 0, 1.75 * reference.SquaredError);
        if (reference.Sample.Length >= 2000 && family is JohnsonFamily.SU or JohnsonFamily.SB)
        {
            Assert.Equal(family, best.Family);
        }
    }

    private static void AssertPoissonStatisticAgrees(Reference reference)
    {
        var sizeCorrection = 1 + (0.6 / reference.Sample.Length);
        var clustering = new Clustering(reference.Sample, StoppingRule.Likelihood);
        Lab.AssertClose(reference.AndersonDarling * sizeCorrection, clustering.AndersonDarling, 1e-6);
    }

    private static double MeanSquaredError(JohnsonCurve curve, double[] sorted)
    {
        var errors = sorted.Select((value, rank) => curve.Cdf(value) - ((rank + 1.0) / (sorted.Length + 1)));
        return errors.Average(error => error * error);
    }

    /// <summary>A sorted sample of one family, with what SciPy makes of it.</summary>
    private sealed record Reference(
        string Family,
        double[] Truth,
        double[] Sample,
        double[] Cdf,
        double SquaredError,
        double AndersonDarling
    );
}
