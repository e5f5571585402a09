using MathNet.Numerics.Distributions;

namespace StorageLab.Workloads.Laws;

public enum JohnsonFamily
{
    /// <summary>The normal family.</summary>
    SN,

    /// <summary>The lognormal family.</summary>
    SL,

    /// <summary>The unbounded family.</summary>
    SU,

    /// <summary>The bounded family.</summary>
    SB,
}

/// <summary>
/// A distribution of Johnson's translation system, in which gamma + delta f((x - xi) / lambda) is standard normal. The
/// family chooses the function f.
/// </summary>
public sealed record JohnsonCurve(JohnsonFamily Family, double Gamma, double Delta, double Xi, double Lambda)
{
    public double Cdf(double x) => Normal.CDF(0, 1, Gamma + (Delta * Transform(x)));

    public double Quantile(double probability)
    {
        var transformed = (Normal.InvCDF(0, 1, probability) - Gamma) / Delta;
        var scaled = Family switch
        {
            JohnsonFamily.SN => transformed,
            JohnsonFamily.SL => Math.Exp(transformed),
            JohnsonFamily.SU => Math.Sinh(transformed),
            _ => 1 / (1 + Math.Exp(-transformed)),
        };
        return Xi + (Lambda * scaled);
    }

    /// <summary>Returns f((x - xi) / lambda), which is infinite outside the curve's support.</summary>
    internal double Transform(double x)
    {
        var scaled = (x - Xi) / Lambda;
        return Family switch
        {
            JohnsonFamily.SN => scaled,
            JohnsonFamily.SU => Math.Asinh(scaled),
            _ when scaled <= 0 => double.NegativeInfinity,
            JohnsonFamily.SL => Math.Log(scaled),
            _ when scaled >= 1 => double.PositiveInfinity,
            _ => Math.Log(scaled / (1 - scaled)),
        };
    }

    internal bool IsValid() =>
        Enum.IsDefined(Family) && Delta > 0 && Lambda > 0 && double.IsFinite(Gamma + Delta + Xi + Lambda);
}
