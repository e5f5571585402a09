using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace StorageLab.Workloads.Laws;

/// <summary>
/// Fits Johnson curves by least squares on the distribution function: the i-th of n sorted values should have the
/// probability i / (n + 1). Tied values take their middle rank.
/// </summary>
public sealed class JohnsonFit
{
    // Evenly spaced ranks stand for a larger sample. The sum of squares is an average over ranks, and changes little.
    private const int MaxPoints = 100;

    // A family with one more parameter must cut the squared error by this factor. Without a penalty the simpler
    // families would never win, since each is a limit of the others.
    private const double PenaltyPerParameter = 1.3;

    // Adding a floor to each squared error lets the penalty still decide between fits that are all but perfect.
    private const double ErrorFloor = 1e-12;

    private const double MaxTransformed = 1e6;

    private readonly double[] values;
    private readonly double[] targetProbabilities;
    private readonly double[] normalScores;
    private readonly JohnsonSearchSpace space;

    // Math.NET would spread even these tiny matrices over threads, at ten times the cost.
    static JohnsonFit() => MathNet.Numerics.Control.UseSingleThread();

    /// <summary>The values must be sorted, and not all the same.</summary>
    public JohnsonFit(ReadOnlySpan<double> sorted)
    {
        var count = Math.Min(sorted.Length, MaxPoints);
        values = new double[count];
        targetProbabilities = new double[count];
        var firstTie = 0;
        var lastTie = -1;
        for (var point = 0; point < count; point++)
        {
            var rank = (int)((point + 0.5) * sorted.Length / count);
            if (rank > lastTie)
            {
                (firstTie, lastTie) = FindTies(sorted, rank);
            }

            var middleRank = (firstTie + lastTie) / 2.0;
            values[point] = sorted[rank];
            targetProbabilities[point] = (middleRank + 1) / (sorted.Length + 1);
        }

        normalScores = Array.ConvertAll(targetProbabilities, probability => Normal.InvCDF(0, 1, probability));
        space = new JohnsonSearchSpace(min: sorted[0], median: sorted[sorted.Length / 2], max: sorted[^1]);
    }

    /// <summary>Fits a law to sorted gaps, none of which can exceed <paramref name="mostSeconds"/>.</summary>
    public static GapLaw Law(ReadOnlySpan<double> sorted, double mostSeconds)
    {
        var positive = sorted[(sorted.LastIndexOf(0) + 1)..];
        var zeroShare = 1 - ((double)positive.Length / sorted.Length);
        var hasSpread = positive.Length > 0 && positive[0] < positive[^1];
        var curve = hasSpread ? new JohnsonFit(positive).Best() : null;
        if (curve is not null)
        {
            var law = new JohnsonLaw(curve, zeroShare, Math.Max(mostSeconds, positive[^1]));
            if (law.IsValid())
            {
                return law;
            }
        }

        // No curve fits gaps that all, or nearly all, have one value.
        var mean = positive.IsEmpty ? 0 : Math.Clamp(positive.ToArray().Average(), positive[0], positive[^1]);
        return zeroShare is 0 or 1
            ? QuantileTable.Constant(mean)
            : new QuantileTable(Probabilities: [0, zeroShare, 1], QuantilesS: [0, 0, mean], MeansS: [0, mean]);
    }

    /// <summary>
    /// Returns the best curve, or null if none fits. It tries the normal family, and each other one that has fewer
    /// parameters than the sample has distinct values.
    /// </summary>
    public JohnsonCurve? Best()
    {
        var distinctValues = values.Distinct().Count();
        var families = Enum.GetValues<JohnsonFamily>()
            .Where(family => family == JohnsonFamily.SN || JohnsonSearchSpace.CountParameters(family) < distinctValues);
        return families.Select(Fit).OfType<JohnsonCurve>().MinBy(PenalizedError);
    }

    /// <summary>Returns the family's best curve, or null if the sample is too degenerate for this family.</summary>
    public JohnsonCurve? Fit(JohnsonFamily family)
    {
        var start = FindStart(family);
        if (start is null)
        {
            return null;
        }

        var rough = space.ToCurve(family, start);
        var refined = space.ToCurve(family, Refine(family, start));
        return MeanSquaredError(refined) <= MeanSquaredError(rough) ? refined : rough;
    }

    public double MeanSquaredError(JohnsonCurve curve)
    {
        var sum = 0.0;
        for (var point = 0; point < values.Length; point++)
        {
            var error = curve.Cdf(values[point]) - targetProbabilities[point];
            sum += error * error;
        }

        return double.IsNaN(sum) ? double.PositiveInfinity : sum / values.Length;
    }

    /// <summary>Finds the first and the last rank that have the same value as this one.</summary>
    private static (int First, int Last) FindTies(ReadOnlySpan<double> sorted, int rank)
    {
        var first = sorted[..rank].LastIndexOfAnyExcept(sorted[rank]) + 1;
        var tiesFromRank = sorted[rank..].IndexOfAnyExcept(sorted[rank]);
        var last = tiesFromRank >= 0 ? rank + tiesFromRank - 1 : sorted.Length - 1;
        return (first, last);
    }

    private double PenalizedError(JohnsonCurve curve)
    {
        var penalty = Math.Pow(PenaltyPerParameter, JohnsonSearchSpace.CountShapeParameters(curve.Family));
        return (MeanSquaredError(curve) + ErrorFloor) * penalty;
    }

    /// <summary>Returns the parameters of the family's best starting shape, or null if none is usable.</summary>
    private double[]? FindStart(JohnsonFamily family)
    {
        var starts = JohnsonSearchSpace.ListStartingShapes(family).Select(shape => Regress(family, shape));
        return starts.OfType<double[]>().MinBy(start => MeanSquaredError(space.ToCurve(family, start)));
    }

    /// <summary>
    /// Completes a shape to a full set of parameters, or returns null if that fails. With xi and lambda fixed by the
    /// shape, gamma and delta are the intercept and slope of a straight line through the normal scores.
    /// </summary>
    private double[]? Regress(JohnsonFamily family, double[] shape)
    {
        var transformed = TransformValues(space.ToCurve(family, [0, 0, .. shape]));
        var (gamma, delta) = MathNet.Numerics.Fit.Line(transformed, normalScores);
        var isUsable = delta > 0 && double.IsFinite(gamma + delta);
        return isUsable ? [gamma, Math.Log(delta), .. shape] : null;
    }

    private double[] Refine(JohnsonFamily family, double[] start)
    {
        var objective = ObjectiveFunction.NonlinearModel(
            (parameters, _) => Predict(family, parameters.ToArray()),
            (parameters, _) => BuildJacobian(family, parameters.ToArray()),
            Vector<double>.Build.Dense(values),
            Vector<double>.Build.Dense(targetProbabilities)
        );
        var minimizer = new LevenbergMarquardtMinimizer(
            initialMu: 1e-3,
            gradientTolerance: 1e-6,
            stepTolerance: 1e-5,
            functionTolerance: 1e-14,
            maximumIterations: 20
        );
        return minimizer.FindMinimum(objective, Vector<double>.Build.Dense(start)).MinimizingPoint.ToArray();
    }

    private double[] TransformValues(JohnsonCurve curve) =>
        Array.ConvertAll(values, value => Math.Clamp(curve.Transform(value), -MaxTransformed, MaxTransformed));

    private Vector<double> Predict(JohnsonFamily family, double[] parameters)
    {
        var curve = space.ToCurve(family, parameters);
        return Vector<double>.Build.Dense(Array.ConvertAll(values, curve.Cdf));
    }

    /// <summary>
    /// Differentiates each point's probability by each parameter: exactly for gamma and ln delta, and by a finite
    /// difference for the shape.
    /// </summary>
    private Matrix<double> BuildJacobian(JohnsonFamily family, double[] parameters)
    {
        const double Step = 1e-6;
        const int FirstShape = JohnsonSearchSpace.FirstShapeParameter;
        var curve = space.ToCurve(family, parameters);
        var transformed = TransformValues(curve);
        var densities = Array.ConvertAll(transformed, value => Normal.PDF(0, 1, curve.Gamma + (curve.Delta * value)));

        var afterStep = new List<double[]>();
        for (var parameter = FirstShape; parameter < parameters.Length; parameter++)
        {
            double[] moved = [.. parameters];
            moved[parameter] += Step;
            afterStep.Add(TransformValues(space.ToCurve(family, moved)));
        }

        return Matrix<double>.Build.Dense(values.Length, parameters.Length, Derivative);

        double Derivative(int point, int parameter)
        {
            var scoreSlope = parameter switch
            {
                0 => 1,
                1 => curve.Delta * transformed[point],
                _ => curve.Delta * (afterStep[parameter - FirstShape][point] - transformed[point]) / Step,
            };
            return densities[point] * scoreSlope;
        }
    }
}
