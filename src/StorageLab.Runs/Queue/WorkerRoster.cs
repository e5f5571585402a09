using Microsoft.EntityFrameworkCore;
using StorageLab.Runs.Model;

namespace StorageLab.Runs.Queue;

/// <param name="Worker">The process.</param>
/// <param name="IsAlive">False once it has missed several reports. One that stops in order leaves the list at once.</param>
/// <param name="Runs">Those that it is making.</param>
public sealed record WorkerState(Worker Worker, bool IsAlive, IReadOnlyList<Run> Runs);

/// <summary>Who works on the queue. It is for people to look at: leases alone decide who holds a run.</summary>
public sealed class WorkerRoster(IDbContextFactory<StorageLabDb> databases, QueueOptions options, TimeProvider clock)
{
    private static readonly TimeSpan ReportEvery = TimeSpan.FromSeconds(3);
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

    /// <summary>The oldest first.</summary>
    public List<WorkerState> List()
    {
        var now = Now;
        var forgotten = Now - ForgottenAfter;
        using var db = databases.CreateDbContext();
        var running = db
            .Runs.Where(run => run.Status == RunStatus.Running)
            .OrderBy(run => run.Number)
            .ToLookup(run => run.WorkerId);
        return db
            .Workers.Where(worker => worker.SeenAt > forgotten)
            .OrderBy(worker => worker.StartedAt)
            .ToList()
            .ConvertAll(worker => new WorkerState(worker, now - worker.SeenAt < LostAfter, [.. running[worker.Id]]));
    }

    public int Queued()
    {
        using var db = databases.CreateDbContext();
        return db.Runs.Count(run => run.Status == RunStatus.Queued);
    }

    internal void Report()
    {
        var now = Now;
        var forgotten = Now - ForgottenAfter;
        if (self.Slots == 0 || (now - self.SeenAt).Duration() < ReportEvery)
        {
            return;
        }

        self.SeenAt = now;
        using var db = databases.CreateDbContext();
        if (
            db.Workers.Where(worker => worker.Id == self.Id)
                .ExecuteUpdate(set => set.SetProperty(worker => worker.SeenAt, now)) == 0
        )
        {
            db.Workers.Where(worker => worker.SeenAt < forgotten).ExecuteDelete();
            db.Add(self);
            db.SaveChanges();
        }
    }

    internal void Leave()
    {
        using var db = databases.CreateDbContext();
        db.Workers.Where(worker => worker.Id == self.Id).ExecuteDelete();
    }
}
