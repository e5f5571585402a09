using StorageLab.Runs;
using StorageLab.Runs.Queue;

namespace StorageLab.App.Components.Pages;

/// <summary>Lists the processes that work through the queue, and the runs that each has under way.</summary>
public sealed partial class WorkersPage(WorkerRoster roster)
{
    private List<WorkerState> workers = [];
    private int queuedCount;

    private int RunningCount => workers.Sum(state => state.Runs.Count);

    protected override void Load()
    {
        // Both are read before either is kept, so that a failure leaves the page as it is.
        var latestWorkers = roster.List();
        queuedCount = roster.Queued();
        workers = latestWorkers;
    }

    private static string DescribeState(WorkerState state) =>
        state switch
        {
            { IsAlive: false } => "Lost",
            { Runs.Count: > 0 } => "Busy",
            _ => "Idle",
        };

    private string? FindWarning()
    {
        var alive = workers.FindAll(state => state.IsAlive);
        if (alive.Count == 0)
        {
            return "No worker is running, so runs wait.";
        }

        if (alive.Exists(state => state.Worker.Version != ProductVersion.Current))
        {
            return $"Not every worker is of this dashboard's version, {ProductVersion.Current}. "
                + "Their results may differ; each run records its version.";
        }

        return null;
    }
}
