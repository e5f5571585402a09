namespace StorageLab.Workloads.Laws;

/// <summary>
/// The parameters over which <see cref="JohnsonFit"/> searches for one sample. They are free of bounds and of the
/// sample's scale. The first two are gamma and ln delta. Up to two more, the shape, give a xi and a lambda that keep
/// every value of the sample inside the curve's support.
/// </summary>
internal sealed class JohnsonSearchSpace(double min, double median, double max)
{
    public const int FirstShapeParameter = 2;

    private const double MaxExponent = 30;

    public static int CountParameters(JohnsonFamily family) => FirstShapeParameter + CountShapeParameters(family);

    public static int CountShapeParameters(JohnsonFamily family) =>
        family switch
        {
            JohnsonFamily.SN => 0,
            JohnsonFamily.SL => 1,
            _ => 2,
        };

    /// <summary>Lists the shapes that are tried before the best of them is refined.</summary>
    public static double[][] ListStartingShapes(JohnsonFamily family)
    {
        // csharpier-ignore
        return family switch
        {
            JohnsonFamily.SN => [[]],
            JohnsonFamily.SL => [[-12], [-6], [-3], [-1], [1], [3]],
            JohnsonFamily.SU => [[-1, -8], [-1, -3], [-0.5, -1], [0, -8], [0, -3], [0, -1], [0, 1], [0.5, -1]],
            _ => [[-9, -4], [-9, 0], [-4, -4], [-4, 0], [-1, -4], [-1, -1], [1, -2], [1, 1]],
        };
    }

    public JohnsonCurve ToCurve(JohnsonFamily family, double[] parameters)
    {
        var (xi, lambda) = FindLocationAndScale(family, parameters.AsSpan(FirstShapeParameter));
        return new JohnsonCurve(family, Gamma: parameters[0], Delta: BoundedExp(parameters[1]), xi, lambda);
    }

    private static double BoundedExp(double exponent) => Math.Exp(Math.Clamp(exponent, -MaxExponent, MaxExponent));

    private (double Xi, double Lambda) FindLocationAndScale(JohnsonFamily family, ReadOnlySpan<double> shape)
    {
        var range = max - min;
        if (family == JohnsonFamily.SN)
        {
            return (median, range);
        }

        var lowerSpread = median > min ? median - min : range;
        if (family == JohnsonFamily.SU)
        {
            return (median + (lowerSpread * shape[0]), lowerSpread * BoundedExp(shape[1]));
        }

        // The support of the other two families starts below the sample, and that of SB also ends above it.
        var marginBelow = lowerSpread * BoundedExp(shape[0]);
        if (family == JohnsonFamily.SL)
        {
            return (min - marginBelow, lowerSpread);
        }

        var marginAbove = range * BoundedExp(shape[1]);
        return (min - marginBelow, marginBelow + range + marginAbove);
    }
}
