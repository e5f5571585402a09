using StorageLab.App.Access;
using StorageLab.Experiments.Reproductions;
using StorageLab.Runs;
using StorageLab.Runs.Model;

namespace StorageLab.App.Api;

internal static class ReproductionRoutes
{
    public static void Map(RouteGroupBuilder routes)
    {
        routes.MapGet("", List).WithSummary("The papers' claims, each with its run and its verdict");
        routes
            .MapPost("", (ReproductionRuns reproductions, CurrentUser currentUser) =>
            {
                reproductions.RunAll(currentUser.Name);
                return List(reproductions);
            })
            .WithSummary("Queue the runs that are missing");
    }

    private static IEnumerable<ReproductionView> List(ReproductionRuns reproductions) =>
        reproductions
            .List()
            .Select(it => new ReproductionView(
                it.Paper,
                it.Claim.What,
                it.Claim.Bound,
                it.Claim.Figure,
                it.Claim.Unit,
                it.Run?.Id,
                it.Run?.Status,
                it.Judgement?.Measured,
                it.Judgement?.Verdict,
                it.Judgement?.Why
            ));
}

internal sealed record ReproductionView(
    string Paper,
    string Claim,
    Bound Bound,
    double Figure,
    string Unit,
    string? RunId,
    RunStatus? Status,
    double? Measured,
    string? Verdict,
    string? Why
);
