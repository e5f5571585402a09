using StorageLab.Core.Results;

namespace StorageLab.Experiments;

/// <summary>A figure of a paper, beside the same figure from this run.</summary>
/// <param name="What">What is measured.</param>
/// <param name="Paper">Null where the paper gives no number.</param>
/// <param name="Measured">From this run.</param>
/// <param name="Unit">Of both.</param>
/// <param name="Remark">What a difference comes from.</param>
internal sealed record Claim(string What, double? Paper, double Measured, string Unit, string Remark)
{
    public static void AddTo(ResultBuilder result, params IEnumerable<Claim> claims) => result.Table("paper", Table.Create(
        "Beside the paper",
        [new("claim", "Figure"), new("paper", "The paper") { Digits = 3 }, new("measured", "This run") { Digits = 3 }, new("unit", "Unit"), new("remark", "Why they may differ")],
        claims.Select(claim => new object?[] { claim.What, claim.Paper, claim.Measured, claim.Unit, claim.Remark })));
}
