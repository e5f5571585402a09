using StorageLab.App.Access;
using StorageLab.Runs;

namespace StorageLab.App.Api;

internal static class ReproductionRoutes
{
    public static void Map(RouteGroupBuilder routes)
    {
        routes.MapGet("", List).WithSummary("The papers' claims, each with its run and its verdict");
        routes.MapPost("", QueueMissingRuns).WithSummary("Queue the runs that are missing");
    }

    private static IEnumerable<ReproductionView> List(ReproductionRuns reproductions) =>
        reproductions.List().Select(ReproductionView.From);

    private static IEnumerable<ReproductionView> QueueMissingRuns(
        ReproductionRuns reproductions,
        CurrentUser currentUser
    )
    {
        reproductions.RunAll(currentUser.Name);
        return List(reproductions);
    }
}
