using Microsoft.EntityFrameworkCore;
using StorageLab.Core.Results;
using StorageLab.Runs.Model;

namespace StorageLab.Runs.Databases;

/// <summary>Completes the runs of a database whose schema had no <see cref="RunIndex"/>.</summary>
internal static class RunIndexBackfill
{
    public static void IndexOldRuns(StorageLabDb db)
    {
        const int RunsPerTransaction = 200;
        while (db.Runs.Any(run => run.Fingerprint == ""))
        {
            using var transaction = db.BeginExclusive();
            var runs = db
                .Runs.AsTracking()
                .Include(run => run.Inputs)
                .Where(run => run.Fingerprint == "")
                .OrderBy(run => run.Number)
                .Take(RunsPerTransaction)
                .ToList();
            foreach (var run in runs)
            {
                RunIndex.Complete(run, FindResult(db, run));
                db.AddRange(run.Values);
            }

            db.SaveChanges();
            transaction.Commit();
            db.ChangeTracker.Clear();
        }
    }

    private static Result? FindResult(StorageLabDb db, Run run)
    {
        var json = db
            .Results.Where(result => result.RunNumber == run.Number)
            .Select(result => result.Json)
            .FirstOrDefault();
        return json is null ? null : Result.FromJson(json);
    }
}
