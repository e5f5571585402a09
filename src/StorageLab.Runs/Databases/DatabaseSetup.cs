using System.Data.Common;
using Microsoft.EntityFrameworkCore;
using StorageLab.Core;
using StorageLab.Runs.Backups;
using StorageLab.Runs.Model;

namespace StorageLab.Runs.Databases;

/// <summary>Creates the database or brings it up to date. Any number of processes may try at once.</summary>
internal static class DatabaseSetup
{
    private const int MaxSecondsToWait = 600;

    /// <param name="folder">The installation.</param>
    /// <param name="shownAs">For a scratch copy, the name of its original.</param>
    /// <param name="isToBeFilled">A new PostgreSQL database is about to get its contents, so it may take the place of a SQLite one.</param>
    /// <exception cref="InputException">The data folder or the database cannot be used.</exception>
    public static void Migrate(DataFolder folder, string? shownAs = null, bool isToBeFilled = false) =>
        Explaining(folder, () =>
        {
            if (folder.Create().Postgres is { } connectionString)
            {
                MigratePostgres(folder, connectionString, isToBeFilled);
            }
            else
            {
                MigrateSqlite(folder, shownAs);
            }
        });

    /// <summary>Changes nothing.</summary>
    /// <exception cref="InputException">The folder has never been used with this database.</exception>
    public static void RequireExisting(DataFolder folder) => Explaining(folder, () =>
        {
            using var db = StorageLabDb.Open(folder);
            if (folder.Postgres is null)
            {
                FolderMark.RequireNone(folder);
            }

            if (!(folder.Postgres is null ? File.Exists(folder.Database) : FolderMark.Matches(db, folder)))
            {
                throw new InputException(
                    $"There is no installation in {folder.Root}{(folder.Postgres is null ? "" : " with this database")}. Name the data folder with --data."
                );
            }
        });

    private static void Explaining(DataFolder folder, Action work)
    {
        try
        {
            work();
        }
        catch (Exception cause)
            when (cause is IOException or UnauthorizedAccessException or DbException
                || StorageFault.Of(cause) is not null
            )
        {
            var what =
                folder.Postgres is null || cause is IOException or UnauthorizedAccessException
                    ? $"data folder {folder.Root}"
                    : PostgresAddress.Describe(folder.Postgres);
            throw new InputException($"The {what} cannot be used: {cause.GetBaseException().Message}", cause);
        }
    }

    private static void MigrateSqlite(DataFolder folder, string? shownAs)
    {
        FolderMark.RequireNone(folder);
        using var db = StorageLabDb.Open(folder);
        if (IsBehind(db, $"The database in {shownAs ?? folder.Root}"))
        {
            // EF's own lock is a row that outlives a killed process and then blocks every start. A file lock ends with its process.
            using var exclusive = Lock(Path.Combine(folder.Root, "migration.lock"));
            db.Database.ExecuteSqlRaw("DROP TABLE IF EXISTS __EFMigrationsLock; PRAGMA journal_mode = WAL");
            Apply(db, shownAs is null ? folder : null);
        }

        IndexOldRuns(db);
    }

    private static void MigratePostgres(DataFolder folder, string connectionString, bool isToBeFilled)
    {
        // Without a pool, the lock ends when the connection is closed.
        using var db = StorageLabDb.Open(
            new DataFolder(folder.Root) { Postgres = $"{connectionString};Pooling=false" }
        );
        db.Database.SetCommandTimeout(MaxSecondsToWait);
        db.Database.OpenConnection();
        db.Database.ExecuteSqlRaw("SELECT pg_advisory_lock(hashtext('storagelab setup'))");
        var name = $"The {PostgresAddress.Describe(connectionString)}";
        if (
            db.Database.SqlQueryRaw<string>("SHOW server_encoding").AsEnumerable().Single()
            is not ("UTF8" or "SQL_ASCII")
                and var encoding
        )
        {
            throw new InputException(
                $"{name} has the encoding {encoding}, which cannot hold every name. Create it with UTF8."
            );
        }

        var isBehind = IsBehind(db, name);
        var isMarked = FolderMark.Matches(db, folder);
        if (!isMarked && !isToBeFilled && File.Exists(folder.Database))
        {
            throw new InputException(
                $"{folder.Root} has a SQLite database. Move it with storagelab copy-to-postgres, or give --data a new folder."
            );
        }

        if (isBehind)
        {
            Apply(db, folder);
        }

        if (!isMarked)
        {
            FolderMark.Set(db, folder);
        }

        Hangfire.PostgreSql.PostgreSqlObjectsInstaller.Install((Npgsql.NpgsqlConnection)db.Database.GetDbConnection());
    }

    private static bool IsBehind(StorageLabDb db, string name) =>
        db.Database.GetAppliedMigrations().Except(db.Database.GetMigrations()).Any()
            ? throw new InputException(
                $"{name} was made by a newer StorageLab. Use that version, or restore a backup into another place."
            )
            : db.Database.GetPendingMigrations().Any();

    // Another process may have done it while this one waited for the lock.
    private static void Apply(StorageLabDb db, DataFolder? toKeep)
    {
        if (toKeep is not null && db.Database.GetAppliedMigrations().Any() && db.Database.GetPendingMigrations().Any())
        {
            DatabaseCopy.Keep(toKeep, "migration");
        }

        db.Database.Migrate();
    }

    private static FileStream Lock(string path)
    {
        const int TriesPerSecond = 10;
        for (var tries = 0; ; tries++)
        {
            try
            {
                return new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
            }
            catch (IOException cause)
                when (File.Exists(path) && StorageFault.Of(cause) is null && tries < MaxSecondsToWait * TriesPerSecond)
            {
                Thread.Sleep(1000 / TriesPerSecond);
            }
        }
    }

    private static void IndexOldRuns(StorageLabDb db)
    {
        const int AtOnce = 200;
        while (db.Runs.Any(run => run.Fingerprint == ""))
        {
            using var transaction = db.BeginExclusive();
            foreach (
                var run in db
                    .Runs.AsTracking()
                    .Include(run => run.Inputs)
                    .Where(run => run.Fingerprint == "")
                    .OrderBy(run => run.Number)
                    .Take(AtOnce)
                    .ToList()
            )
            {
                var json = db
                    .Results.Where(result => result.RunNumber == run.Number)
                    .Select(result => result.Json)
                    .FirstOrDefault();
                db.AddRange(RunIndex.Complete(run, json is null ? null : Core.Results.Result.FromJson(json)).Values);
            }

            db.SaveChanges();
            transaction.Commit();
            db.ChangeTracker.Clear();
        }
    }
}
