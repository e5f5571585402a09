using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace StorageLab.Workloads.Laws;

/// <summary>
/// Fits Johnson curves by least squares on the distribution function: the i-th of n sorted values should have the probability
/// i / (n + 1). Tied values take their middle rank.
/// </summary>
public sealed class JohnsonFit
{
    // Evenly spaced ranks stand for a larger sample: the sum of squares is an average over ranks, and changes little.
    private const int MaxPoints = 100;

    // A family with one more parameter must cut the squared error by this factor. Each simpler one is a limit of the others, and never fits better.
    private const double PricePerParameter = 1.3;

    private readonly double[] values;
    private readonly double[] targets;
    private readonly double[] scores;
    private readonly double least;
    private readonly double greatest;
    private readonly double median;

    // Math.NET would spread even these tiny matrices over threads, at ten times the cost.
    static JohnsonFit() => MathNet.Numerics.Control.UseSingleThread();

    /// <summary>The values are sorted, and not all the same.</summary>
    public JohnsonFit(ReadOnlySpan<double> sorted)
    {
        var count = Math.Min(sorted.Length, MaxPoints);
        values = new double[count];
        targets = new double[count];
        for (int point = 0, first = 0, last = -1; point < count; point++)
        {
            var rank = (int)((point + 0.5) * sorted.Length / count);
            if (rank > last)
            {
                (first, last) = (
                    sorted[..rank].LastIndexOfAnyExcept(sorted[rank]) + 1,
                    sorted[rank..].IndexOfAnyExcept(sorted[rank]) is >= 0 and var run
                        ? rank + run - 1
                        : sorted.Length - 1
                );
            }

            (values[point], targets[point]) = (sorted[rank], (((first + last) / 2.0) + 1) / (sorted.Length + 1));
        }

        scores = Array.ConvertAll(targets, target => Normal.InvCDF(0, 1, target));
        (least, greatest, median) = (sorted[0], sorted[^1], sorted[sorted.Length / 2]);
    }

    /// <summary>The law of some sorted gaps, none of which can exceed <paramref name="mostSeconds"/>.</summary>
    public static GapLaw Law(ReadOnlySpan<double> sorted, double mostSeconds)
    {
        var positive = sorted[(sorted.LastIndexOf(0) + 1)..];
        var zeroShare = 1 - ((double)positive.Length / sorted.Length);
        if (
            positive.Length > 0
            && positive[0] < positive[^1]
            && new JohnsonFit(positive).Best() is { } curve
            && new JohnsonLaw(curve, zeroShare, Math.Max(mostSeconds, positive[^1])) is var law
            && law.IsValid()
        )
        {
            return law;
        }

        // One value, or nearly all one value, has no curve.
        var mean = positive.IsEmpty ? 0 : Math.Clamp(positive.ToArray().Average(), positive[0], positive[^1]);
        return zeroShare is 0 or 1
            ? QuantileTable.Constant(mean)
            : new QuantileTable([0, zeroShare, 1], [0, 0, mean], [0, mean]);
    }

    /// <summary>The best of the families that have fewer parameters than the sample has distinct values, or the normal.</summary>
    public JohnsonCurve? Best()
    {
        var distinct = values.Distinct().Count();
        return Enum.GetValues<JohnsonFamily>()
            .Where(family => family == JohnsonFamily.SN || 2 + Shapes(family) < distinct)
            .Select(Fit)
            .OfType<JohnsonCurve>()
            .MinBy(curve => (MeanSquaredError(curve) + 1e-12) * Math.Pow(PricePerParameter, Shapes(curve.Family)));
    }

    /// <summary>Null if the sample is too degenerate for this family.</summary>
    public JohnsonCurve? Fit(JohnsonFamily family)
    {
        if (
            Starts(family)
                .Select(shape => Regress(family, shape))
                .OfType<double[]>()
                .MinBy(start => MeanSquaredError(CurveOf(family, start)))
            is not { } start
        )
        {
            return null;
        }

        var model = ObjectiveFunction.NonlinearModel(
            (parameters, _) => Predict(family, parameters),
            (parameters, _) => Slopes(family, parameters),
            Vector<double>.Build.Dense(values),
            Vector<double>.Build.Dense(targets)
        );
        var polished = CurveOf(
            family,
            new LevenbergMarquardtMinimizer(1e-3, 1e-6, 1e-5, 1e-14, 20)
                .FindMinimum(model, Vector<double>.Build.Dense(start))
                .MinimizingPoint.ToArray()
        );
        return MeanSquaredError(polished) <= MeanSquaredError(CurveOf(family, start))
            ? polished
            : CurveOf(family, start);
    }

    public double MeanSquaredError(JohnsonCurve curve)
    {
        var sum = 0.0;
        for (var point = 0; point < values.Length; point++)
        {
            var error = curve.Cdf(values[point]) - targets[point];
            sum += error * error;
        }

        return double.IsNaN(sum) ? double.PositiveInfinity : sum / values.Length;
    }

    private static int Shapes(JohnsonFamily family) =>
        family switch
        {
            JohnsonFamily.SN => 0,
            JohnsonFamily.SL => 1,
            _ => 2,
        };

    private static double Exp(double exponent) => Math.Exp(Math.Clamp(exponent, -30, 30));

    // The parameters are free of bounds and of the data's scale: gamma, log delta, then up to two for xi and lambda that keep every value inside the support.
    private JohnsonCurve CurveOf(JohnsonFamily family, double[] p)
    {
        var range = greatest - least;
        var near = median > least ? median - least : greatest - least;
        var (xi, lambda) = family switch
        {
            JohnsonFamily.SN => (median, range),
            JohnsonFamily.SL => (least - (near * Exp(p[2])), near),
            JohnsonFamily.SU => (median + (near * p[2]), near * Exp(p[3])),
            _ => (least - (near * Exp(p[2])), (near * Exp(p[2])) + range + (range * Exp(p[3]))),
        };
        return new JohnsonCurve(family, p[0], Exp(p[1]), xi, lambda);
    }

    private static IEnumerable<double[]> Starts(JohnsonFamily family) =>
        family switch
        {
            JohnsonFamily.SN =>
            [
                [],
            ],
            JohnsonFamily.SL =>
            [
                [-12],
                [-6],
                [-3],
                [-1],
                [1],
                [3],
            ],
            JohnsonFamily.SU =>
            [
                [-1, -8],
                [-1, -3],
                [-0.5, -1],
                [0, -8],
                [0, -3],
                [0, -1],
                [0, 1],
                [0.5, -1],
            ],
            _ =>
            [
                [-9, -4],
                [-9, 0],
                [-4, -4],
                [-4, 0],
                [-1, -4],
                [-1, -1],
                [1, -2],
                [1, 1],
            ],
        };

    // With xi and lambda fixed, gamma and delta are a straight line through the normal scores.
    private double[]? Regress(JohnsonFamily family, double[] shape)
    {
        var (gamma, delta) = MathNet.Numerics.Fit.Line(Transformed(CurveOf(family, [0, 0, .. shape])), scores);
        return delta > 0 && double.IsFinite(gamma + delta) ? [gamma, Math.Log(delta), .. shape] : null;
    }

    private double[] Transformed(JohnsonCurve curve) =>
        Array.ConvertAll(values, value =>
            Math.Clamp(JohnsonCurve.Transform(curve.Family, (value - curve.Xi) / curve.Lambda), -1e6, 1e6)
        );

    private Vector<double> Predict(JohnsonFamily family, Vector<double> parameters) =>
        Vector<double>.Build.Dense(Array.ConvertAll(values, CurveOf(family, parameters.ToArray()).Cdf));

    private Matrix<double> Slopes(JohnsonFamily family, Vector<double> parameters)
    {
        const double Step = 1e-6;
        var curve = CurveOf(family, parameters.ToArray());
        var transformed = Transformed(curve);
        var density = Array.ConvertAll(transformed, t => Normal.PDF(0, 1, curve.Gamma + (curve.Delta * t)));
        var moved = Enumerable
            .Range(2, Shapes(family))
            .Select(shape =>
                Transformed(
                    CurveOf(family, [.. parameters.Select((value, index) => index == shape ? value + Step : value)])
                )
            )
            .ToList();
        return Matrix<double>.Build.Dense(values.Length, parameters.Count, (point, parameter) => density[point]
            * parameter switch
            {
                0 => 1,
                1 => curve.Delta * transformed[point],
                _ => curve.Delta * (moved[parameter - 2][point] - transformed[point]) / Step,
            });
    }
}
