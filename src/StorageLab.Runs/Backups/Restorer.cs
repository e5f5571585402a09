using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using StorageLab.Core;
using StorageLab.Runs.Databases;
using StorageLab.Runs.Model;

namespace StorageLab.Runs.Backups;

/// <summary>
/// The two steps of a restore. A copy of the source is first made ready in a scratch folder, and only then takes the
/// place of the installation's database.
/// </summary>
internal static class Restorer
{
    /// <summary>Copies a SQLite file into the scratch folder, checks it, and makes it fit for a server.</summary>
    /// <exception cref="InputException">The database is damaged, or was made by a newer version.</exception>
    public static void Stage(string database, DataFolder scratch)
    {
        DatabaseCopy.CopySqlite(database, scratch.Database);
        if (DatabaseCopy.FindDamage(scratch.Database) is { } damage)
        {
            throw new InputException($"{database} is damaged. {damage}");
        }

        // A running server must find the schema that it knows, so the copy is migrated before it is installed.
        DatabaseSetup.Migrate(scratch, shownAs: database);

        // The jobs and the workers of the source do not come with it.
        using var db = StorageLabDb.Open(scratch);
        db.Runs.Where(run => run.Status == RunStatus.Queued)
            .ExecuteUpdate(set => set.SetProperty(run => run.EnqueuedAt, Run.NoJob));
        db.Workers.ExecuteDelete();
    }

    /// <summary>Puts a staged database, and the files that it names, into an installation.</summary>
    /// <param name="staged">The scratch folder that <see cref="Stage"/> has filled.</param>
    /// <param name="files">The folder that has the datasets and the result files.</param>
    /// <param name="replaces">Whether a database that has contents, or is damaged, may be replaced.</param>
    public static BackupOutcome Install(DataFolder staged, DataFolder files, DataFolder target, bool replaces)
    {
        var wasMarked = File.Exists(target.Mark);
        try
        {
            var hasContents = PrepareTarget(target, replaces);
            var outcome = StoredFiles.Copy(listedIn: staged, from: files, to: target);
            var replaced = hasContents ? DatabaseCopy.SaveBefore(target, "restore") : null;
            DatabaseCopy.Import(staged.Database, target);
            return outcome with { Replaced = replaced };
        }
        catch when (!wasMarked && File.Exists(target.Mark))
        {
            // After a failed move to PostgreSQL, the folder must still belong to its SQLite database.
            FolderMark.Clear(target);
            throw;
        }
        finally
        {
            target.ReleaseDatabase();
        }
    }

    /// <summary>
    /// Makes the target's database ready to be overwritten. Returns true if it has contents, of which a copy must be
    /// kept.
    /// </summary>
    private static bool PrepareTarget(DataFolder target, bool replaces)
    {
        try
        {
            DatabaseSetup.Migrate(target, isToBeFilled: true);
            using var db = StorageLabDb.Open(target);
            var hasContents = db.Runs.Any() || db.Users.Any() || db.Datasets.Any(dataset => !dataset.IsSample);
            if (hasContents && !replaces)
            {
                var database = target.Postgres is null
                    ? $"database in {target.Root}"
                    : PostgresAddress.Describe(target.Postgres);
                throw new InputException(
                    $"The {database} has runs, uploads or accounts. Add --replace to overwrite them."
                );
            }

            return hasContents;
        }
        catch (Exception cause) when (IsSqliteDamage(cause))
        {
            if (!replaces)
            {
                throw new InputException(
                    $"{target.Database} is damaged. Add --replace to move it into {target.Backups}.",
                    cause
                );
            }

            using var exclusive = SqliteUseLock.TakeExclusive(target);
            DatabaseCopy.SetAside(target);
            return false;
        }
    }

    private static bool IsSqliteDamage(Exception cause) =>
        cause.GetBaseException()
            is SqliteException { SqliteErrorCode: SQLitePCL.raw.SQLITE_CORRUPT or SQLitePCL.raw.SQLITE_NOTADB };
}
