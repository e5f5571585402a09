using System.Data.Common;
using System.Security.Cryptography;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using StorageLab.Core;
using StorageLab.Core.Results;
using StorageLab.Runs.Databases;
using StorageLab.Runs.Model;

namespace StorageLab.Runs.Backups;

/// <param name="Runs">How many were copied.</param>
/// <param name="Missing">The datasets and result files that the database names and that were not there.</param>
/// <param name="Replaced">After a restore, the copy of the database that was there before.</param>
public sealed record BackupOutcome(int Runs, IReadOnlyList<string> Missing, string? Replaced = null);

/// <summary>Backs up and restores an installation, whether or not a server is using it. A backup is a data folder of its own, on SQLite.</summary>
public static class Backup
{
    /// <summary>The target appears whole or not at all.</summary>
    /// <exception cref="InputException">There is nothing to back up, or the target exists or cannot be written.</exception>
    public static BackupOutcome Take(DataFolder folder, string target)
    {
        var path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(target));
        DatabaseSetup.RequireExisting(folder);
        if (Path.Exists(path))
        {
            throw new InputException($"{path} exists already. Name a new folder.");
        }

        return InScratch($"{path}.partial-{Path.GetRandomFileName()}", "No backup was made", copy =>
        {
            // The database comes first: a file is always stored before the row that names it.
            DatabaseCopy.Take(folder, copy.Create().Database);
            var outcome = CopyFiles(copy, folder, copy);
            copy.ReleaseDatabase();
            Directory.Move(copy.Root, path);
            return outcome;
        });
    }

    /// <summary>The source is a backup, or one of the databases in a data folder's backups. No file of the data folder is deleted.</summary>
    /// <exception cref="InputException">The source is unsound, or the installation is in use and <paramref name="replaces"/> is false.</exception>
    public static BackupOutcome Restore(DataFolder folder, string source, bool replaces)
    {
        var (files, database) = File.Exists(source)
            ? (folder, source)
            : (new DataFolder(source), new DataFolder(source).Database);
        return !File.Exists(database) || (files != folder && File.Exists(files.Mark))
            ? throw new InputException(
                $"{InputException.Quote(source)} is no backup: {(File.Exists(database) ? "its database is in PostgreSQL" : "there is no database")}."
            )
            : Fill(folder, database, files, replaces, "Nothing was restored");
    }

    /// <summary>Fills the folder's PostgreSQL database from its SQLite one, which stays as it is. The folder's files serve both.</summary>
    /// <exception cref="InputException">One of the two is missing or in use, or the former is unsound.</exception>
    public static BackupOutcome CopyToPostgres(DataFolder folder, bool replaces)
    {
        using var alone =
            folder.Postgres is null
                ? throw new InputException("Name the PostgreSQL database with --database or STORAGELAB_DATABASE.")
            : !File.Exists(folder.Database)
                ? throw new InputException(
                    $"There is no SQLite database in {folder.Root}. Name the data folder with --data."
                )
            : SqliteUse.Exclude(folder);
        return Fill(folder, folder.Database, folder, replaces, "Nothing was copied");
    }

    private static BackupOutcome Fill(
        DataFolder folder,
        string database,
        DataFolder files,
        bool replaces,
        string onFailure
    ) => InScratch(Path.Combine(folder.Incoming, Path.GetRandomFileName()), onFailure, copy =>
        {
            folder.Create();
            copy.Create();
            DatabaseCopy.Make(database, copy.Database);
            if (DatabaseCopy.Damage(copy.Database) is { } damage)
            {
                throw new InputException($"{database} is damaged. {damage}");
            }

            // A running server must find the schema that it knows, so the copy is migrated before it takes the database's place.
            DatabaseSetup.Migrate(copy, shownAs: database);
            using var restored = StorageLabDb.Open(copy);
            restored
                .Runs.Where(run => run.Status == RunStatus.Queued)
                .ExecuteUpdate(set => set.SetProperty(run => run.EnqueuedAt, Run.NoJob));
            restored.Workers.ExecuteDelete();

            var wasMarked = File.Exists(folder.Mark);
            try
            {
                var isInUse = MakeWay(folder, replaces);
                var outcome = CopyFiles(copy, files, folder) with
                {
                    Replaced = isInUse ? DatabaseCopy.Keep(folder, "restore") : null,
                };
                DatabaseCopy.Put(copy.Database, folder);
                return outcome;
            }
            catch when (!wasMarked && File.Exists(folder.Mark))
            {
                // A move that failed must leave the folder to SQLite.
                FolderMark.Clear(folder);
                throw;
            }
            finally
            {
                folder.ReleaseDatabase();
            }
        });

    // True if the database has something to keep a copy of.
    private static bool MakeWay(DataFolder folder, bool replaces)
    {
        try
        {
            DatabaseSetup.Migrate(folder, isToBeFilled: true);
            using var live = StorageLabDb.Open(folder);
            var isInUse = live.Runs.Any() || live.Users.Any() || live.Datasets.Any(dataset => !dataset.IsSample);
            return isInUse && !replaces
                ? throw new InputException(
                    $"The {(folder.Postgres is null ? $"database in {folder.Root}" : PostgresAddress.Describe(folder.Postgres))} has runs, uploads or accounts. Add --replace to overwrite them."
                )
                : isInUse;
        }
        catch (Exception cause)
            when (cause.GetBaseException()
                    is SqliteException { SqliteErrorCode: SQLitePCL.raw.SQLITE_CORRUPT or SQLitePCL.raw.SQLITE_NOTADB }
            )
        {
            using var alone = replaces
                ? SqliteUse.Exclude(folder)
                : throw new InputException(
                    $"{folder.Database} is damaged. Add --replace to move it into {folder.Backups}.",
                    cause
                );
            DatabaseCopy.SetAside(folder);
            return false;
        }
    }

    private static BackupOutcome InScratch(string path, string onFailure, Func<DataFolder, BackupOutcome> work)
    {
        var scratch = new DataFolder(path);
        try
        {
            return work(scratch);
        }
        catch (Exception cause)
            when (cause is IOException or UnauthorizedAccessException or DbException or InputException
                || StorageFault.Of(cause) is not null
            )
        {
            throw new InputException($"{onFailure}. {cause.Message}", cause);
        }
        finally
        {
            scratch.ReleaseDatabase();
            if (Directory.Exists(path))
            {
                Directory.Delete(path, recursive: true);
            }
        }
    }

    // It reads only columns that every version of the database has, since a backup does not migrate.
    private static BackupOutcome CopyFiles(DataFolder listing, DataFolder from, DataFolder to)
    {
        using var db = StorageLabDb.Open(listing);
        var missing = new List<string>();
        foreach (var dataset in db.Datasets.Select(dataset => new { dataset.Name, dataset.Sha256 }))
        {
            missing.AddRange(
                Copy(from.Content(dataset.Sha256), to.Content(dataset.Sha256), dataset.Sha256)
                    ? []
                    : [$"the dataset {dataset.Name}"]
            );
        }

        foreach (
            var run in db
                .Results.Where(result => !result.Json.Contains("\"files\":[]"))
                .Join(
                    db.Runs,
                    result => result.RunNumber,
                    run => run.Number,
                    (result, run) =>
                        new
                        {
                            run.Number,
                            run.Id,
                            run.Owner,
                            result.Json,
                        }
                )
        )
        {
            missing.AddRange(
                Result
                    .FromJson(run.Json)
                    .Files.Where(file =>
                        !Copy(
                            Path.Combine(from.ResultFiles(run.Id, run.Owner!), file.Name),
                            Inside(to, Path.Combine(to.ResultFiles(run.Id, run.Owner!), file.Name))
                        )
                    )
                    .Select(file => $"{file.Name} of run {run.Number}")
            );
        }

        return new BackupOutcome(db.Runs.Count(), missing);
    }

    private static string Inside(DataFolder folder, string path) =>
        Path.GetFullPath(path)
            .StartsWith(Path.Combine(folder.Root, "results") + Path.DirectorySeparatorChar, StringComparison.Ordinal)
            ? path
            : throw new InputException("The database names a file outside the data folder.");

    // False if the file is in neither place. Stored files never change, so one that is in both is simply written again.
    private static bool Copy(string source, string target, string? sha256 = null)
    {
        if (source == target || !File.Exists(source))
        {
            return File.Exists(target);
        }

        using var content = File.OpenRead(source);
        if (sha256 is not null && Convert.ToHexStringLower(SHA256.HashData(content)) != sha256)
        {
            throw new InputException(
                $"{source} is damaged: it does not match its hash. Upload the dataset again, or delete this file to go on without it."
            );
        }

        content.Position = 0;
        new ResultFile($"{Path.GetFileName(target)}.partial", "") { Write = content.CopyTo }.SaveIn(
            Path.GetDirectoryName(target)!
        );
        File.Move($"{target}.partial", target, overwrite: true);
        return true;
    }
}
