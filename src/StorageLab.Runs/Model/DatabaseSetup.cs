using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using StorageLab.Core;

namespace StorageLab.Runs.Model;

/// <summary>Creates the database or brings it up to date.</summary>
internal sealed class DatabaseSetup(DataFolder folder, IDbContextFactory<StorageLabDb> databases)
{
    /// <param name="shownAs">For a scratch copy, the name of its original.</param>
    /// <exception cref="InputException">The data folder cannot be used.</exception>
    public void Migrate(string? shownAs = null)
    {
        try
        {
            Directory.CreateDirectory(folder.Root);
            using var db = databases.CreateDbContext();
            if (db.Database.GetAppliedMigrations().Except(db.Database.GetMigrations()).Any())
            {
                throw new InputException($"The database in {shownAs ?? folder.Root} was made by a newer StorageLab. Use that version, or another folder with --data.");
            }

            if (db.Database.GetPendingMigrations().Any())
            {
                // EF's own lock is a row that outlives a killed process and then blocks every start. A file lock ends with its process.
                using var exclusive = new FileStream(Path.Combine(folder.Root, "migration.lock"), FileMode.Create, FileAccess.Write, FileShare.None);
                if (shownAs is null && db.Database.GetAppliedMigrations().Any())
                {
                    Backups.DatabaseCopy.Keep(folder, "migration");
                }

                db.Database.ExecuteSqlRaw("DROP TABLE IF EXISTS __EFMigrationsLock; PRAGMA journal_mode = WAL");
                db.Database.Migrate();
            }

            IndexOldRuns(db);
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException or SqliteException)
        {
            throw new InputException($"The data folder {folder.Root} cannot be used: {cause.Message}", cause);
        }
    }

    private static void IndexOldRuns(StorageLabDb db)
    {
        const int AtOnce = 200;
        while (db.Runs.AsTracking().Include(run => run.Inputs).Where(run => run.Fingerprint == "").OrderBy(run => run.Number).Take(AtOnce).ToList() is { Count: > 0 } runs)
        {
            foreach (var run in runs)
            {
                var json = db.Results.Where(result => result.RunNumber == run.Number).Select(result => result.Json).FirstOrDefault();
                db.AddRange(RunIndex.Complete(run, json is null ? null : Core.Results.Result.FromJson(json)).Values);
            }

            db.SaveChanges();
            db.ChangeTracker.Clear();
        }
    }
}
