using Microsoft.EntityFrameworkCore;
using StorageLab.Core;
using StorageLab.Core.Results;
using StorageLab.Runs.Model;

namespace StorageLab.Runs.Queue;

/// <summary>
/// The changes of state that workers make. Each is one conditional update, so of any two that race, one wins and the
/// other learns that it lost.
/// </summary>
internal sealed class Leases(
    IDbContextFactory<StorageLabDb> databases,
    WorkerRoster roster,
    QueueOptions options,
    TimeProvider clock
)
{
    private const int MaxJobsAtOnce = 500;

    private DateTime Now => clock.GetUtcNow().UtcDateTime;

    /// <summary>
    /// Starts an attempt at a run, or returns null if the run is not queued. It does not take over an expired lease,
    /// since only the <see cref="QueueMonitor"/> knows whether the lease could have been renewed.
    /// </summary>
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
        if (claimed != 1)
        {
            return null;
        }

        var claimedRun = db.Runs.Include(run => run.Inputs).Single(run => run.Id == runId);
        return new Lease(claimedRun, owner);
    }

    /// <summary>
    /// Extends a lease and stores the progress. Returns false once the run is cancelled or the lease is lost, and the
    /// worker should then stop.
    /// </summary>
    public bool Renew(Lease lease, RunProgress progress)
    {
        var until = Now + options.Lease;
        using var db = databases.CreateDbContext();
        var renewed = HeldRun(db, lease)
            .ExecuteUpdate(set =>
                set.SetProperty(run => run.LeaseUntil, until)
                    .SetProperty(run => run.Progress, progress.Fraction)
                    .SetProperty(run => run.Step, progress.Step)
            );
        return renewed == 1;
    }

    /// <summary>
    /// Writes the status and the result together. Returns false, and writes nothing, if the lease is no longer held.
    /// </summary>
    public bool Succeed(Lease lease, Result result)
    {
        var json = result.ToJson();
        var headline = RunIndex.Headline(result);
        var warnings = RunIndex.Warnings(result);
        var now = Now;
        using var db = databases.CreateDbContext();
        using var transaction = db.Database.BeginTransaction();
        var updated = HeldRun(db, lease)
            .ExecuteUpdate(set =>
                set.SetProperty(run => run.Status, RunStatus.Succeeded)
                    .SetProperty(run => run.FinishedAt, now)
                    .SetProperty(run => run.Progress, 1)
                    .SetProperty(run => run.Step, (string?)null)
                    .SetProperty(run => run.WarningsJson, warnings)
                    .SetProperty(run => run.HeadlineJson, headline)
            );
        if (updated == 0)
        {
            return false;
        }

        db.Add(new RunResult { RunNumber = lease.Run.Number, Json = json });
        db.AddRange(RunValue.OfMetrics(lease.Run.Number, result));
        db.SaveChanges();
        transaction.Commit();
        return true;
    }

    /// <summary>Tells whether the result of this attempt has been stored.</summary>
    public bool HasSucceeded(Lease lease)
    {
        using var db = databases.CreateDbContext();
        return db.Runs.Any(run =>
            run.Number == lease.Run.Number && run.Owner == lease.Owner && run.Status == RunStatus.Succeeded
        );
    }

    /// <summary>Ends a run with an error. Returns false if the lease is no longer held.</summary>
    public bool Fail(Lease lease, string error)
    {
        using var db = databases.CreateDbContext();
        return Fail(HeldRun(db, lease), error) == 1;
    }

    /// <summary>Hands a run back at an orderly shutdown, which does not count as an attempt.</summary>
    public bool Release(Lease lease)
    {
        using var db = databases.CreateDbContext();
        return Requeue(HeldRun(db, lease), refundedAttempts: 1) == 1;
    }

    /// <summary>Queues again the runs whose workers have died, and fails those that have no attempt left.</summary>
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
    /// <param name="isBatch">Whether to look at the batch queue or at that of single runs.</param>
    /// <param name="waited">If given, a run whose latest job is at least this old also needs another.</param>
    public IReadOnlyList<string> TakeJobless(bool isBatch, TimeSpan? waited)
    {
        var now = Now;
        var cutoff = (now - waited) ?? Run.NoJob;
        using var db = databases.CreateDbContext();
        var jobless = db.Runs.Where(run =>
            run.Status == RunStatus.Queued && run.IsBatch == isBatch && run.EnqueuedAt <= cutoff
        );
        var ids = jobless.OrderBy(run => run.Number).Select(run => run.Id).Take(MaxJobsAtOnce).ToList();
        if (ids.Count == 0)
        {
            return [];
        }

        var taken = jobless
            .Where(run => EF.Parameter(ids).Contains(run.Id))
            .ExecuteUpdate(set => set.SetProperty(run => run.EnqueuedAt, now));
        if (taken == 0)
        {
            // Another process has taken all of them meanwhile.
            return [];
        }

        return ids;
    }

    /// <summary>Selects the run's row if the lease is still held, and no row otherwise.</summary>
    private static IQueryable<Run> HeldRun(StorageLabDb db, Lease lease) =>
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
