using StorageLab.Runs.Queue;

namespace StorageLab.App.Api;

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
    public static WorkerView From(WorkerState state)
    {
        var worker = state.Worker;
        return new WorkerView(
            worker.Id,
            worker.Machine,
            worker.ProcessId,
            worker.IsDashboard,
            worker.Slots,
            worker.Version,
            worker.StartedAt,
            worker.SeenAt,
            state.IsAlive,
            state.Runs.Select(run => run.Id)
        );
    }
}
