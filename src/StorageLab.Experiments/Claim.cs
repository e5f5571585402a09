using StorageLab.Core.Results;

namespace StorageLab.Experiments;

/// <summary>A figure that a paper states. It is declared once, and experiments and claims refer to it.</summary>
/// <param name="Id">A stable name in kebab-case, which starts with the id of the experiment that checks it.</param>
/// <param name="What">What is measured, as a result's table calls it.</param>
/// <param name="Value">The paper's number, or null where it gives none.</param>
/// <param name="Unit">The unit of the paper's number and of ours.</param>
internal sealed record PaperFigure(string Id, string What, double? Value, string Unit);

/// <summary>A figure of a paper, beside the same figure from this run.</summary>
/// <param name="Figure">What the paper states.</param>
/// <param name="Measured">What this run gives, in the figure's unit.</param>
/// <param name="Remark">Why the two may differ.</param>
internal sealed record Claim(PaperFigure Figure, double Measured, string Remark)
{
    // TEMPORARY: goes once every experiment declares its figures.
    public Claim(string what, double? paper, double measured, string unit, string remark)
        : this(new PaperFigure("", what, paper, unit), measured, remark) { }

    public static void AddTo(ResultBuilder result, params IEnumerable<Claim> claims) =>
        result.Table(
            "paper",
            Table.Create(
                "Beside the paper",
                [
                    new("claim", "Figure"),
                    new("paper", "The paper") { Digits = 3 },
                    new("measured", "This run") { Digits = 3 },
                    new("unit", "Unit"),
                    new("remark", "Why they may differ"),
                ],
                claims.Select(claim =>
                    new object?[]
                    {
                        claim.Figure.What,
                        claim.Figure.Value,
                        claim.Measured,
                        claim.Figure.Unit,
                        claim.Remark,
                    }
                )
            )
        );
}
