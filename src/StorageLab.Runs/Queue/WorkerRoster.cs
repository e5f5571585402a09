using Microsoft.EntityFrameworkCore;
using StorageLab.Runs.Model;

namespace StorageLab.Runs.Queue;

/// <summary>
/// The list of the processes that work on the queue. It is only for people to look at: leases alone decide who holds a
/// run.
/// </summary>
public sealed class WorkerRoster(IDbContextFactory<StorageLabDb> databases, QueueOptions options, TimeProvider clock)
{
    private static readonly TimeSpan ReportInterval = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan LostAfter = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan ForgottenAfter = TimeSpan.FromMinutes(10);

    private readonly Worker self = new()
    {
        Id = RunFactory.NewId(),
        Machine = Environment.MachineName,
        ProcessId = Environment.ProcessId,
        IsDashboard = options.IsDashboard,
        Slots = options.Workers,
        Version = ProductVersion.Current,
        StartedAt = clock.GetUtcNow().UtcDateTime,
    };

    internal string OwnId => self.Id;

    private DateTime Now => clock.GetUtcNow().UtcDateTime;

    /// <summary>Lists the workers that have reported recently, the oldest first.</summary>
    public List<WorkerState> List()
    {
        var now = Now;
        var forgetBefore = now - ForgottenAfter;
        using var db = databases.CreateDbContext();
        var runsByWorker = db
            .Runs.Where(run => run.Status == RunStatus.Running)
            .OrderBy(run => run.Number)
            .ToLookup(run => run.WorkerId);
        var workers = db
            .Workers.Where(worker => worker.SeenAt > forgetBefore)
            .OrderBy(worker => worker.StartedAt)
            .ToList();
        return workers.ConvertAll(worker =>
        {
            var isAlive = now - worker.SeenAt < LostAfter;
            return new WorkerState(worker, isAlive, [.. runsByWorker[worker.Id]]);
        });
    }

    /// <summary>Counts the runs that wait for a worker.</summary>
    public int Queued()
    {
        using var db = databases.CreateDbContext();
        return db.Runs.Count(run => run.Status == RunStatus.Queued);
    }

    /// <summary>
    /// Records that this process is alive, unless it has no workers or has just done so. If it is not on the list, it
    /// joins, and removes those that have long been silent.
    /// </summary>
    internal void ReportAlive()
    {
        var now = Now;
        var hasJustReported = (now - self.SeenAt).Duration() < ReportInterval;
        if (self.Slots == 0 || hasJustReported)
        {
            return;
        }

        self.SeenAt = now;
        using var db = databases.CreateDbContext();
        var updated = db
            .Workers.Where(worker => worker.Id == self.Id)
            .ExecuteUpdate(set => set.SetProperty(worker => worker.SeenAt, now));
        if (updated == 0)
        {
            var forgetBefore = now - ForgottenAfter;
            db.Workers.Where(worker => worker.SeenAt < forgetBefore).ExecuteDelete();
            db.Add(self);
            db.SaveChanges();
        }
    }

    /// <summary>Takes this process off the list.</summary>
    internal void Leave()
    {
        using var db = databases.CreateDbContext();
        db.Workers.Where(worker => worker.Id == self.Id).ExecuteDelete();
    }
}
