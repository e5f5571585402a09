using StorageLab.Experiments.Reproductions;

namespace StorageLab.Tests.Experiments;

public sealed class ReproductionTests
{
    private static IEnumerable<PaperClaim> AllClaims => PaperClaims.ByPaper.SelectMany(paper => paper.Claims);

    [Fact]
    [Trait(Category.Name, Category.Accuracy)]
    public void The_manual_holds_what_the_runs_give()
    {
        var path = Path.Combine(Prerequisites.Checkout, "docs", "reproductions.md");
        var manual = File.ReadAllText(path).ReplaceLineEndings("\n");

        var report = ReproductionReport.Markdown();

        Assert.Equal(5, PaperClaims.ByPaper.Count(paper => paper.Claims.Count >= 4));
        Assert.Equal(manual, report);
    }

    [Fact]
    public void No_two_claims_have_the_same_id() => Assert.Distinct(AllClaims.Select(claim => claim.Id));

    [Fact]
    public void An_id_is_in_kebab_case_and_starts_with_its_experiment()
    {
        Assert.All(AllClaims, claim =>
        {
            Assert.Matches("^[a-z0-9]+(-[a-z0-9]+)+$", claim.Id);
            Assert.StartsWith($"{claim.Setup.Experiment}-", claim.Id, StringComparison.Ordinal);
        });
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
    )
    {
        var claim = new PaperClaim("", bound, figure, "", new Setup(""), _ => (ours, ""))
        {
            IsComparable = isComparable,
        };
        var anyResult = Lab.Run("transfer-rate");

        var judgement = claim.Judge(anyResult);

        Assert.Equal(verdict, judgement.Verdict);
    }
}
