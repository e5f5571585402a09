using StorageLab.Experiments.Reproductions;

namespace StorageLab.Tests.Experiments;

public sealed class ReproductionTests
{
    [Fact]
    public void The_manual_holds_what_the_runs_give()
    {
        Assert.Equal(5, PaperClaims.ByPaper.Count(paper => paper.Claims.Count >= 4));
        Assert.Equal(
            File.ReadAllText(Path.Combine(Prerequisites.Checkout, "docs", "reproductions.md")).ReplaceLineEndings("\n"),
            ReproductionReport.Markdown()
        );
    }

    [Theory]
    [InlineData(Bound.About, 100, 109, true, "agrees")]
    [InlineData(Bound.About, 100, 89, true, "differs")]
    [InlineData(Bound.About, 100, 100, false, "not comparable")]
    [InlineData(Bound.About, 0, -2.5, true, "differs")]
    [InlineData(Bound.Exactly, 144, 144.6, true, "differs")]
    [InlineData(Bound.AtLeast, 70, 69.9, true, "differs")]
    [InlineData(Bound.AtMost, 5, 1, true, "agrees")]
    public void A_verdict_follows_the_stated_rule(
        Bound bound,
        double figure,
        double ours,
        bool isComparable,
        string verdict
    ) =>
        Assert.Equal(
            verdict,
            new PaperClaim("", bound, figure, "", new(""), _ => (ours, "")) { IsComparable = isComparable }
                .Judge(Lab.Run("transfer-rate"))
                .Verdict
        );
}
