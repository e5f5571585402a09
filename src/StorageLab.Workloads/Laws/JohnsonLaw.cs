using MathNet.Numerics.Distributions;

namespace StorageLab.Workloads.Laws;

public enum JohnsonFamily
{
    /// <summary>Normal.</summary>
    SN,

    /// <summary>Lognormal.</summary>
    SL,

    /// <summary>Unbounded.</summary>
    SU,

    /// <summary>Bounded.</summary>
    SB,
}

/// <summary>Johnson's translation system: gamma + delta f((x - xi) / lambda) is standard normal.</summary>
public sealed record JohnsonCurve(JohnsonFamily Family, double Gamma, double Delta, double Xi, double Lambda)
{
    public double Cdf(double x) => Normal.CDF(0, 1, Gamma + (Delta * Transform(Family, (x - Xi) / Lambda)));

    public double Quantile(double probability)
    {
        var t = (Normal.InvCDF(0, 1, probability) - Gamma) / Delta;
        return Xi
            + (
                Lambda
                * Family switch
                {
                    JohnsonFamily.SN => t,
                    JohnsonFamily.SL => Math.Exp(t),
                    JohnsonFamily.SU => Math.Sinh(t),
                    _ => 1 / (1 + Math.Exp(-t)),
                }
            );
    }

    internal static double Transform(JohnsonFamily family, double y) =>
        family switch
        {
            JohnsonFamily.SN => y,
            JohnsonFamily.SU => Math.Asinh(y),
            _ when y <= 0 => double.NegativeInfinity,
            JohnsonFamily.SL => Math.Log(y),
            _ => y >= 1 ? double.PositiveInfinity : Math.Log(y / (1 - y)),
        };
}

/// <summary>A Johnson curve cut to the gaps that can occur, above zero and up to a limit, with a share of gaps that are exactly zero.</summary>
public sealed record JohnsonLaw(JohnsonCurve Curve, double ZeroShare, double MostS) : GapLaw
{
    private (double Low, double High)? range;

    public override double Quantile(double probability)
    {
        var (low, high) = range ??= (Curve.Cdf(0), Curve.Cdf(MostS));
        return probability < ZeroShare
            ? 0
            : Math.Clamp(Curve.Quantile(double.Lerp(low, high, (probability - ZeroShare) / (1 - ZeroShare))), 0, MostS);
    }

    internal override bool IsValid() =>
        Enum.IsDefined(Curve.Family)
        && Curve is { Delta: > 0, Lambda: > 0 }
        && double.IsFinite(Curve.Gamma + Curve.Delta + Curve.Xi + Curve.Lambda)
        && ZeroShare is >= 0 and < 1
        && IsGap(MostS)
        && Curve.Cdf(MostS) > Curve.Cdf(0);

    private protected override IEnumerable<double> SmoothPieces() =>
        Enumerable.Range(0, 9).Select(piece => piece == 8 ? 1 : double.Lerp(ZeroShare, 1, piece / 8.0));
}
