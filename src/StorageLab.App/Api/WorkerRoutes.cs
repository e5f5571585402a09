using StorageLab.Runs.Queue;

namespace StorageLab.App.Api;

internal static class WorkerRoutes
{
    public static void Map(RouteGroupBuilder routes) =>
        routes.MapGet("", List).WithSummary("List the processes that make runs");

    private static IEnumerable<WorkerView> List(WorkerRoster roster) => roster.List().Select(WorkerView.From);
}
