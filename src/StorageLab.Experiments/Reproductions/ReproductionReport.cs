using StorageLab.Core;
using StorageLab.Core.Results;
using StorageLab.Experiments.Inputs;

namespace StorageLab.Experiments.Reproductions;

/// <summary>Writes the manual's page that sets each paper's claims beside the figures of our runs.</summary>
public static class ReproductionReport
{
    private static readonly string[] Introduction =
    [
        "# Reproductions",
        "",
        "`storagelab reproduce` writes this page, "
            + "and the dashboard's Reproductions page links each figure to its run. No constant is fitted to a paper.",
        "[Measured figures](figures.md) has the results on public traces.",
        "",
        PaperClaim.Rule,
        "",
    ];

    /// <summary>Runs every claim's experiment, and returns the manual's page.</summary>
    public static string Markdown()
    {
        var results = PaperClaims.Setups.AsParallel().ToDictionary(setup => setup, Run);
        var lines = new List<string>(Introduction);
        foreach (var (paper, claims) in PaperClaims.ByPaper)
        {
            lines.Add($"## {paper}");
            lines.Add("");
            lines.Add("| Claim | The paper | Ours | Verdict | Why | Run |");
            lines.Add("| --- | --- | --- | --- | --- | --- |");
            lines.AddRange(claims.Select(claim => FormatRow(claim, results[claim.Setup])));
            lines.Add("");
        }

        return string.Join('\n', lines);
    }

    private static Result Run(Setup setup)
    {
        var experiment = ExperimentCatalogue.BuiltIn.Get(setup.Experiment);
        var arguments = ExperimentRunner.Bind(experiment, setup.Parameters, new PathResolver());
        return ExperimentRunner.Run(experiment, arguments);
    }

    private static string FormatRow(PaperClaim claim, Result result)
    {
        var (measured, verdict, why) = claim.Judge(result);
        return $"| {claim.What} | {claim.FigureText} | {claim.Text(measured)} | {verdict} | {why} | `{claim.Setup}` |";
    }
}
