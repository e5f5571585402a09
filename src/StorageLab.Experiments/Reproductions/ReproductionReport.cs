using StorageLab.Core;
using StorageLab.Experiments.Inputs;

namespace StorageLab.Experiments.Reproductions;

public static class ReproductionReport
{
    /// <summary>Runs every claim's experiment, and returns the manual's page.</summary>
    public static string Markdown()
    {
        var results = PaperClaims
            .Setups.AsParallel()
            .ToDictionary(
                setup => setup,
                setup =>
                {
                    var experiment = ExperimentCatalogue.BuiltIn.Get(setup.Experiment);
                    return ExperimentRunner.Run(
                        experiment,
                        ExperimentRunner.Bind(experiment, setup.Parameters, new PathResolver())
                    );
                }
            );
        string Row(PaperClaim claim)
        {
            var judged = claim.Judge(results[claim.Setup]);
            return $"| {claim.What} | {claim.FigureText} | {claim.Text(judged.Measured)} | {judged.Verdict} | {judged.Why} | `{claim.Setup}` |";
        }

        return string.Join(
            '\n',
            [
                "# Reproductions",
                "",
                "`storagelab reproduce` writes this page, and the dashboard's Reproductions page links each figure to its run. No constant is fitted to a paper.",
                "[Measured figures](figures.md) has the results on public traces.",
                "",
                PaperClaim.Rule,
                "",
                .. PaperClaims.ByPaper.SelectMany(paper =>
                    (string[])
                        [
                            $"## {paper.Paper}",
                            "",
                            "| Claim | The paper | Ours | Verdict | Why | Run |",
                            "| --- | --- | --- | --- | --- | --- |",
                            .. paper.Claims.Select(Row),
                            "",
                        ]
                ),
            ]
        );
    }
}
