using Microsoft.EntityFrameworkCore;
using StorageLab.Core;
using StorageLab.Core.Results;
using StorageLab.Runs.Model;

namespace StorageLab.Runs.Queue;

/// <summary>One attempt at a run.</summary>
internal sealed record Lease(Run Run, string Owner);

/// <summary>The changes of state that workers make. Each is one conditional update, so of any two that race, one wins and the other learns that it lost.</summary>
internal sealed class Leases(IDbContextFactory<StorageLabDb> databases, QueueOptions options, TimeProvider clock)
{
    private DateTime Now => clock.GetUtcNow().UtcDateTime;

    /// <summary>Null if the run has ended, or another worker holds it.</summary>
    public Lease? Claim(string runId)
    {
        var (now, owner) = (Now, Guid.NewGuid().ToString("N"));
        var until = now + options.Lease;
        using var db = databases.CreateDbContext();
        var claimed = db.Runs
            .Where(run => run.Id == runId && run.Attempts < options.MostAttempts)
            .Where(run => run.Status == RunStatus.Queued || (run.Status == RunStatus.Running && run.LeaseUntil < now))
            .ExecuteUpdate(set => set
                .SetProperty(run => run.Status, RunStatus.Running)
                .SetProperty(run => run.Owner, owner)
                .SetProperty(run => run.LeaseUntil, until)
                .SetProperty(run => run.StartedAt, now)
                .SetProperty(run => run.Attempts, run => run.Attempts + 1)
                .SetProperty(run => run.Progress, 0)
                .SetProperty(run => run.Step, (string?)null)
                .SetProperty(run => run.Version, ProductVersion.Current));
        return claimed == 1 ? new Lease(db.Runs.Include(run => run.Inputs).Single(run => run.Id == runId), owner) : null;
    }

    /// <summary>False once the run is cancelled or the lease is lost: the worker should stop.</summary>
    public bool Renew(Lease lease, RunProgress progress)
    {
        var until = Now + options.Lease;
        using var db = databases.CreateDbContext();
        return 1 == Held(db, lease).ExecuteUpdate(set => set
            .SetProperty(run => run.LeaseUntil, until)
            .SetProperty(run => run.Progress, progress.Fraction)
            .SetProperty(run => run.Step, progress.Step));
    }

    /// <summary>Writes status and result together. False, with nothing written, if the lease is no longer held.</summary>
    public bool Succeed(Lease lease, Result result)
    {
        var json = result.ToJson();
        var (headline, warnings) = (RunIndex.Headline(result), RunIndex.Warnings(result));
        var now = Now;
        using var db = databases.CreateDbContext();
        using var transaction = db.Database.BeginTransaction();
        if (0 == Held(db, lease).ExecuteUpdate(set => set
            .SetProperty(run => run.Status, RunStatus.Succeeded)
            .SetProperty(run => run.FinishedAt, now)
            .SetProperty(run => run.Progress, 1)
            .SetProperty(run => run.Step, (string?)null)
            .SetProperty(run => run.WarningsJson, warnings)
            .SetProperty(run => run.HeadlineJson, headline)))
        {
            return false;
        }

        db.Add(new RunResult { RunNumber = lease.Run.Number, Json = json });
        db.AddRange(RunValue.OfMetrics(lease.Run.Number, result));
        db.SaveChanges();
        transaction.Commit();
        return true;
    }

    public void Fail(Lease lease, string error)
    {
        using var db = databases.CreateDbContext();
        Fail(Held(db, lease), error);
    }

    /// <summary>Hands a run back at an orderly shutdown, which does not count as an attempt.</summary>
    public void Release(Lease lease)
    {
        using var db = databases.CreateDbContext();
        Requeue(Held(db, lease), refundedAttempts: 1);
    }

    /// <summary>Takes back the runs whose workers have died, and returns the ids that need a job, oldest first.</summary>
    /// <param name="everyQueued">True at start, when the jobs of an earlier process may be gone.</param>
    /// <param name="isBatch">Which of the two queues.</param>
    public IReadOnlyList<string> Recover(bool everyQueued, bool isBatch = false)
    {
        var now = Now;
        using var db = databases.CreateDbContext();
        var expired = db.Runs.Where(run => run.Status == RunStatus.Running && run.LeaseUntil < now);

        // Look before writing, so that an idle server takes no write lock.
        if (expired.Any())
        {
            Fail(
                expired.Where(run => run.Attempts >= options.MostAttempts),
                $"The server stopped during each of {options.MostAttempts} attempts, so the run was given up. It may need more memory than there is.");
            Requeue(expired.Where(run => run.Attempts < options.MostAttempts), refundedAttempts: 0);
        }

        // A long sweep waits by nature. While it moves, its runs get no second job, or those would pile up.
        var before = everyQueued ? now : isBatch && db.Runs.Any(run => run.Status == RunStatus.Running && run.IsBatch) ? DateTime.UnixEpoch : now - options.StaleQueued;
        var waiting = db.Runs.Where(run => run.Status == RunStatus.Queued && run.IsBatch == isBatch && run.EnqueuedAt <= before);
        var ids = waiting.OrderBy(run => run.Number).Select(run => run.Id).ToList();
        if (ids.Count > 0)
        {
            waiting.Where(run => EF.Parameter(ids).Contains(run.Id)).ExecuteUpdate(set => set.SetProperty(run => run.EnqueuedAt, now));
        }

        return ids;
    }

    private static IQueryable<Run> Held(StorageLabDb db, Lease lease) =>
        db.Runs.Where(run => run.Number == lease.Run.Number && run.Owner == lease.Owner && run.Status == RunStatus.Running);

    private static void Requeue(IQueryable<Run> runs, int refundedAttempts) => runs.ExecuteUpdate(set => set
        .SetProperty(run => run.Status, RunStatus.Queued)
        .SetProperty(run => run.Attempts, run => run.Attempts - refundedAttempts)
        .SetProperty(run => run.EnqueuedAt, DateTime.UnixEpoch)
        .SetProperty(run => run.StartedAt, (DateTime?)null)
        .SetProperty(run => run.Progress, 0)
        .SetProperty(run => run.Step, (string?)null));

    private void Fail(IQueryable<Run> runs, string error)
    {
        var now = Now;
        runs.ExecuteUpdate(set => set
            .SetProperty(run => run.Status, RunStatus.Failed)
            .SetProperty(run => run.FinishedAt, now)
            .SetProperty(run => run.Error, error));
    }
}
