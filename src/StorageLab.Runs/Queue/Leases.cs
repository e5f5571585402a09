using Microsoft.EntityFrameworkCore;
using StorageLab.Core;
using StorageLab.Core.Results;
using StorageLab.Runs.Model;

namespace StorageLab.Runs.Queue;

/// <summary>One attempt at a run.</summary>
internal sealed record Lease(Run Run, string Owner);

/// <summary>The changes of state that workers make. Each is one conditional update, so of any two that race, one wins and the other learns that it lost.</summary>
internal sealed class Leases(
    IDbContextFactory<StorageLabDb> databases,
    WorkerRoster roster,
    QueueOptions options,
    TimeProvider clock
)
{
    private const int MaxJobsAtOnce = 500;

    private DateTime Now => clock.GetUtcNow().UtcDateTime;

    /// <summary>Null unless the run is queued. Only a sweeper ends an expired lease, since it knows whether the lease could have been renewed.</summary>
    public Lease? Claim(string runId)
    {
        var now = Now;
        var owner = Guid.NewGuid().ToString("N");
        var until = now + options.Lease;
        using var db = databases.CreateDbContext();
        var claimed = db
            .Runs.Where(run => run.Id == runId && run.Status == RunStatus.Queued)
            .ExecuteUpdate(set =>
                set.SetProperty(run => run.Status, RunStatus.Running)
                    .SetProperty(run => run.Owner, owner)
                    .SetProperty(run => run.WorkerId, roster.OwnId)
                    .SetProperty(run => run.LeaseUntil, until)
                    .SetProperty(run => run.StartedAt, now)
                    .SetProperty(run => run.Attempts, run => run.Attempts + 1)
                    .SetProperty(run => run.Progress, 0)
                    .SetProperty(run => run.Step, (string?)null)
                    .SetProperty(run => run.Version, ProductVersion.Current)
            );
        return claimed == 1
            ? new Lease(db.Runs.Include(run => run.Inputs).Single(run => run.Id == runId), owner)
            : null;
    }

    /// <summary>False once the run is cancelled or the lease is lost: the worker should stop.</summary>
    public bool Renew(Lease lease, RunProgress progress)
    {
        var until = Now + options.Lease;
        using var db = databases.CreateDbContext();
        return 1
            == Held(db, lease)
                .ExecuteUpdate(set =>
                    set.SetProperty(run => run.LeaseUntil, until)
                        .SetProperty(run => run.Progress, progress.Fraction)
                        .SetProperty(run => run.Step, progress.Step)
                );
    }

    /// <summary>Writes status and result together. False, with nothing written, if the lease is no longer held.</summary>
    public bool Succeed(Lease lease, Result result)
    {
        var json = result.ToJson();
        var headline = RunIndex.Headline(result);
        var warnings = RunIndex.Warnings(result);
        var now = Now;
        using var db = databases.CreateDbContext();
        using var transaction = db.Database.BeginTransaction();
        if (
            0
            == Held(db, lease)
                .ExecuteUpdate(set =>
                    set.SetProperty(run => run.Status, RunStatus.Succeeded)
                        .SetProperty(run => run.FinishedAt, now)
                        .SetProperty(run => run.Progress, 1)
                        .SetProperty(run => run.Step, (string?)null)
                        .SetProperty(run => run.WarningsJson, warnings)
                        .SetProperty(run => run.HeadlineJson, headline)
                )
        )
        {
            return false;
        }

        db.Add(new RunResult { RunNumber = lease.Run.Number, Json = json });
        db.AddRange(RunValue.OfMetrics(lease.Run.Number, result));
        db.SaveChanges();
        transaction.Commit();
        return true;
    }

    public bool HasSucceeded(Lease lease)
    {
        using var db = databases.CreateDbContext();
        return db.Runs.Any(run =>
            run.Number == lease.Run.Number && run.Owner == lease.Owner && run.Status == RunStatus.Succeeded
        );
    }

    public bool Fail(Lease lease, string error)
    {
        using var db = databases.CreateDbContext();
        return Fail(Held(db, lease), error) == 1;
    }

    /// <summary>Hands a run back at an orderly shutdown, which does not count as an attempt.</summary>
    public bool Release(Lease lease)
    {
        using var db = databases.CreateDbContext();
        return Requeue(Held(db, lease), refundedAttempts: 1) == 1;
    }

    /// <summary>Queues the runs whose workers have died, or gives them up.</summary>
    public void TakeBackExpired()
    {
        var now = Now;
        using var db = databases.CreateDbContext();
        var expired = db.Runs.Where(run => run.Status == RunStatus.Running && run.LeaseUntil < now);
        if (expired.Any())
        {
            Fail(
                expired.Where(run => run.Attempts >= options.MaxAttempts),
                $"Its worker stopped during each of {options.MaxAttempts} attempts, so the run was given up."
            );
            Requeue(expired.Where(run => run.Attempts < options.MaxAttempts), refundedAttempts: 0);
        }
    }

    /// <summary>Returns queued runs that need a job, oldest first, and notes that they are getting one.</summary>
    /// <param name="isBatch">Which of the two queues.</param>
    /// <param name="waited">Also those whose latest job is this old.</param>
    public IReadOnlyList<string> TakeJobless(bool isBatch, TimeSpan? waited)
    {
        var now = Now;
        var before = now - waited ?? Run.NoJob;
        using var db = databases.CreateDbContext();
        var waiting = db.Runs.Where(run =>
            run.Status == RunStatus.Queued && run.IsBatch == isBatch && run.EnqueuedAt <= before
        );
        var ids = waiting.OrderBy(run => run.Number).Select(run => run.Id).Take(MaxJobsAtOnce).ToList();
        return
            ids.Count > 0
            && waiting
                .Where(run => EF.Parameter(ids).Contains(run.Id))
                .ExecuteUpdate(set => set.SetProperty(run => run.EnqueuedAt, now)) > 0
            ? ids
            : [];
    }

    private static IQueryable<Run> Held(StorageLabDb db, Lease lease) =>
        db.Runs.Where(run =>
            run.Number == lease.Run.Number && run.Owner == lease.Owner && run.Status == RunStatus.Running
        );

    private static int Requeue(IQueryable<Run> runs, int refundedAttempts) =>
        runs.ExecuteUpdate(set =>
            set.SetProperty(run => run.Status, RunStatus.Queued)
                .SetProperty(run => run.Attempts, run => run.Attempts - refundedAttempts)
                .SetProperty(run => run.EnqueuedAt, Run.NoJob)
                .SetProperty(run => run.StartedAt, (DateTime?)null)
                .SetProperty(run => run.Progress, 0)
                .SetProperty(run => run.Step, (string?)null)
        );

    private int Fail(IQueryable<Run> runs, string error)
    {
        var now = Now;
        return runs.ExecuteUpdate(set =>
            set.SetProperty(run => run.Status, RunStatus.Failed)
                .SetProperty(run => run.FinishedAt, now)
                .SetProperty(run => run.Error, error)
        );
    }
}
