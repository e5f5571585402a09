using StorageLab.Core.Results;
using StorageLab.Core.Text;

namespace StorageLab.Experiments.Reproductions;

/// <summary>How a paper's figure is meant.</summary>
public enum Bound
{
    /// <summary>A measurement.</summary>
    About,

    /// <summary>A worked example, given to the whole number.</summary>
    Exactly,
    AtLeast,
    AtMost,
}

/// <summary>The run that checks a claim. Its settings are NAME=VALUE, with spaces between them.</summary>
public sealed record Setup(string Experiment, string Settings = "")
{
    public IReadOnlyDictionary<string, string> Parameters =>
        Settings
            .Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(setting => setting.Split('='))
            .ToDictionary(parts => parts[0], parts => parts[1]);

    public override string ToString() => $"{Experiment} {Settings}".TrimEnd();
}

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
        "A measurement agrees within a tenth of the paper's figure, or 2 points if that is zero. A worked example must round to it, and a bound must hold. "
        + "A figure from data that is not public, or from other conditions, is not comparable, however near ours is.";

    private const double Tolerance = 0.1;
    private const double PointsAtZero = 2;

    /// <summary>False where the figure rests on the authors' own traces, or on conditions that the run does not have.</summary>
    public bool IsComparable { get; init; } = true;

    public string FigureText =>
        (
            Bound switch
            {
                Bound.AtLeast => "at least ",
                Bound.AtMost => "at most ",
                _ => "",
            }
        ) + Text(Figure);

    public string Text(double? value) =>
        value is null
            ? NumberText.Missing
            : $"{NumberText.Plain(value, digits: 3)}{(Unit is "%" or "" ? "" : " ")}{Unit}";

    public Judgement Judge(Result result)
    {
        var (value, why) = Read(result);
        var agrees =
            value is { } ours
            && Bound switch
            {
                Bound.Exactly => Math.Round(ours) == Figure,
                Bound.AtLeast => ours >= Figure,
                Bound.AtMost => ours <= Figure,
                _ => Math.Abs(ours - Figure) <= (Figure == 0 ? PointsAtZero : Tolerance * Math.Abs(Figure)),
            };
        return new Judgement(
            value,
            !IsComparable || value is null ? "not comparable"
                : agrees ? "agrees"
                : "differs",
            why
        );
    }
}
