using StorageLab.Runs.Queue;

namespace StorageLab.App.Api;

internal static class WorkerRoutes
{
    public static void Map(RouteGroupBuilder routes) =>
        routes
            .MapGet("", (WorkerRoster roster) => roster.List().Select(WorkerView.Of))
            .WithSummary("List the processes that make runs");
}

internal sealed record WorkerView(
    string Id,
    string Machine,
    int ProcessId,
    bool IsDashboard,
    int Slots,
    string Version,
    DateTime StartedAt,
    DateTime SeenAt,
    bool IsAlive,
    IEnumerable<string> RunIds
)
{
    public static WorkerView Of(WorkerState state)
    {
        var it = state.Worker;
        return new(
            it.Id,
            it.Machine,
            it.ProcessId,
            it.IsDashboard,
            it.Slots,
            it.Version,
            it.StartedAt,
            it.SeenAt,
            state.IsAlive,
            state.Runs.Select(run => run.Id)
        );
    }
}
