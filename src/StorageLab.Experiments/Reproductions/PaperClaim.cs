using StorageLab.Core.Results;
using StorageLab.Core.Text;

namespace StorageLab.Experiments.Reproductions;

/// <summary>How a paper's figure is meant.</summary>
public enum Bound
{
    /// <summary>The figure is a measurement.</summary>
    About,

    /// <summary>The figure is a worked example, given to the whole number.</summary>
    Exactly,

    /// <summary>The figure is a lower bound.</summary>
    AtLeast,

    /// <summary>The figure is an upper bound.</summary>
    AtMost,
}

/// <summary>Our figure for a claim, whether it agrees with the paper's, and why the two may differ.</summary>
public sealed record Judgement(double? Measured, string Verdict, string Why);

/// <summary>A figure of a paper, and how to get ours from a run.</summary>
public sealed record PaperClaim(
    string What,
    Bound Bound,
    double Figure,
    string Unit,
    Setup Setup,
    Func<Result, (double? Value, string Why)> Read
)
{
    public const string Rule =
        "A measurement agrees within a tenth of the paper's figure, or 2 points if that is zero. "
        + "A worked example must round to it, and a bound must hold. "
        + "A figure from data that is not public, or from other conditions, is not comparable, however near ours is.";

    private const double RelativeTolerance = 0.1;
    private const double ToleranceAtZero = 2;

    /// <summary>
    /// A stable name in kebab-case, which starts with the id of the experiment that checks the claim. No two of
    /// <see cref="PaperClaims"/> have the same.
    /// </summary>
    public string Id { get; init; } = "";

    /// <summary>
    /// A claim is not comparable if its figure rests on the authors' own traces, or on conditions that the run does
    /// not have.
    /// </summary>
    public bool IsComparable { get; init; } = true;

    public string FigureText =>
        Bound switch
        {
            Bound.AtLeast => $"at least {Text(Figure)}",
            Bound.AtMost => $"at most {Text(Figure)}",
            _ => Text(Figure),
        };

    /// <summary>Writes a value with this claim's unit.</summary>
    public string Text(double? value)
    {
        if (value is null)
        {
            return NumberText.Missing;
        }

        var separator = Unit is "%" or "" ? "" : " ";
        return NumberText.Plain(value, digits: 3) + separator + Unit;
    }

    public Judgement Judge(Result result)
    {
        var (value, why) = Read(result);
        if (!IsComparable || value is not { } ours)
        {
            return new Judgement(value, "not comparable", why);
        }

        return new Judgement(ours, Agrees(ours) ? "agrees" : "differs", why);
    }

    /// <summary>Makes the claim for a measurement that an experiment sets beside its own, in its result.</summary>
    internal static PaperClaim FromFigure(Setup setup, PaperFigure figure)
    {
        var value = figure.Value ?? throw new ArgumentException("A claim needs the paper's number.", nameof(figure));
        return new PaperClaim(figure.What, Bound.About, value, figure.Unit, setup, result =>
            FigureComparison.ReadFrom(result, figure)
        )
        {
            Id = figure.Id,
        };
    }

    /// <summary>
    /// Makes a reader that takes our figure from a metric, and multiplies it to suit the claim's unit.
    /// </summary>
    internal static Func<Result, (double? Value, string Why)> ReadMetric(
        MetricDefinition metric,
        string why,
        double factor = 1
    ) => result => (factor * result.Metrics[metric.Name].Value, why);

    private bool Agrees(double ours)
    {
        var tolerance = Figure == 0 ? ToleranceAtZero : RelativeTolerance * Math.Abs(Figure);
        return Bound switch
        {
            Bound.Exactly => Math.Round(ours) == Figure,
            Bound.AtLeast => ours >= Figure,
            Bound.AtMost => ours <= Figure,
            _ => Math.Abs(ours - Figure) <= tolerance,
        };
    }
}
