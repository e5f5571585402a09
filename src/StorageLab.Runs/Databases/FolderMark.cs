using Microsoft.EntityFrameworkCore;
using StorageLab.Core;
using StorageLab.Runs.Model;

namespace StorageLab.Runs.Databases;

/// <summary>
/// A random id that a PostgreSQL database and its data folder both hold. Without it, a worker with the wrong folder
/// would store files where nobody finds them, and a server without its connection string would show an old SQLite
/// database as if it were current.
/// </summary>
public sealed class FolderMark
{
    public required string Id { get; init; }

    /// <exception cref="InputException">The folder belongs to a PostgreSQL database.</exception>
    internal static void RequireNone(DataFolder folder)
    {
        if (File.Exists(folder.Mark))
        {
            throw new InputException(
                $"{folder.Root} belongs to a PostgreSQL database. Name it with --database or STORAGELAB_DATABASE. "
                    + $"To use SQLite there instead, delete {folder.Mark}."
            );
        }
    }

    /// <summary>Returns true if the database and the folder have the same mark, and false if neither has one.</summary>
    /// <exception cref="InputException">The database belongs with another folder, or the reverse.</exception>
    internal static bool Matches(StorageLabDb db, DataFolder folder)
    {
        // Opening fails for a database that does not exist, which EF would take for one without migrations.
        db.Database.OpenConnection();
        var inFolder = File.Exists(folder.Mark) ? File.ReadAllText(folder.Mark).Trim() : null;
        var inDatabase = db.Database.GetAppliedMigrations().Any() ? db.Set<FolderMark>().SingleOrDefault()?.Id : null;
        if (inDatabase == inFolder)
        {
            return inDatabase is not null;
        }

        if (inDatabase is null)
        {
            throw new InputException(
                $"{folder.Root} belongs to another PostgreSQL database. Check the connection string. "
                    + $"If that database is lost, delete {folder.Mark}."
            );
        }

        throw new InputException(
            $"{folder.Root} is not this database's data folder. Give --data the folder that its other processes use. "
                + $"If that is lost, write {inDatabase} into {folder.Mark}."
        );
    }

    /// <summary>Gives the database and the folder the same new mark.</summary>
    internal static void Set(StorageLabDb db, DataFolder folder)
    {
        var mark = new FolderMark { Id = Guid.NewGuid().ToString("N") };
        File.WriteAllText(folder.Mark, $"{mark.Id}\n");
        db.Add(mark);
        db.SaveChanges();
    }

    /// <summary>Removes the mark from both the folder and its database.</summary>
    internal static void Clear(DataFolder folder)
    {
        File.Delete(folder.Mark);
        using var db = StorageLabDb.Open(folder);
        db.Set<FolderMark>().ExecuteDelete();
    }
}
