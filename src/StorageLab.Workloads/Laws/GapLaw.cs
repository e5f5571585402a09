using System.Text.Json.Serialization;

namespace StorageLab.Workloads.Laws;

/// <summary>A distribution of gaps, in seconds.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "law")]
[JsonDerivedType(typeof(ExponentialLaw), "exponential")]
[JsonDerivedType(typeof(JohnsonLaw), "johnson")]
[JsonDerivedType(typeof(QuantileTable), "quantiles")]
public abstract record GapLaw
{
    // Tanh-sinh nodes on (0, 1). They crowd towards the ends, where a fast propagation rate puts all the weight.
    private static readonly (double Place, double Weight)[] Nodes =
    [
        .. Enumerable
            .Range(-31, 63)
            .Select(step => step / 10.0)
            .Select(t =>
                (
                    1 / (1 + Math.Exp(-Math.PI * Math.Sinh(t))),
                    0.1 * Math.PI / 4 * Math.Cosh(t) / Math.Pow(Math.Cosh(Math.PI / 2 * Math.Sinh(t)), 2)
                )
            ),
    ];

    public abstract double Quantile(double probability);

    public virtual double Mean() => Expect(gap => gap);

    /// <summary>The expected value of a function of the gap, by quadrature over the quantiles.</summary>
    public double Expect(Func<double, double> function)
    {
        var sum = 0.0;
        var from = 0.0;
        foreach (var to in SmoothPieces().Where(to => to > 0))
        {
            foreach (var (place, weight) in Nodes)
            {
                sum +=
                    weight
                    * (to - from)
                    * function(Quantile(Math.Min(from + ((to - from) * place), Math.BitDecrement(to))));
            }

            from = to;
        }

        return sum;
    }

    /// <summary>Whether the figures, which may come from a user's file, make a distribution.</summary>
    internal abstract bool IsValid();

    /// <summary>Rising probabilities, ending in 1, between which the quantiles are smooth.</summary>
    private protected abstract IEnumerable<double> SmoothPieces();

    private protected static bool IsGap(double seconds) => seconds is >= 0 and < 1e10;
}
