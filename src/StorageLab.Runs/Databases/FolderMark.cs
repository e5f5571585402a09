using Microsoft.EntityFrameworkCore;
using StorageLab.Core;
using StorageLab.Runs.Model;

namespace StorageLab.Runs.Databases;

/// <summary>
/// A random text that a PostgreSQL database and its data folder both hold. Without it, a worker with the wrong folder would store files where
/// nobody finds them, and a server without its connection string would show an old SQLite database as if it were current.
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
                $"{folder.Root} belongs to a PostgreSQL database. Name it with --database or STORAGELAB_DATABASE. To use SQLite there instead, delete {folder.Mark}."
            );
        }
    }

    /// <summary>False if neither has been marked yet.</summary>
    /// <exception cref="InputException">One of the two belongs with another.</exception>
    internal static bool Matches(StorageLabDb db, DataFolder folder)
    {
        // EF takes a database that does not exist for one without migrations.
        db.Database.OpenConnection();
        var found = File.Exists(folder.Mark) ? File.ReadAllText(folder.Mark).Trim() : null;
        var wanted = db.Database.GetAppliedMigrations().Any() ? db.Set<FolderMark>().SingleOrDefault()?.Id : null;
        return wanted == found
            ? wanted is not null
            : throw new InputException(
                wanted is null
                    ? $"{folder.Root} belongs to another PostgreSQL database. Check the connection string. If that database is lost, delete {folder.Mark}."
                    : $"{folder.Root} is not this database's data folder. Give --data the folder that its other processes use. If that is lost, write {wanted} into {folder.Mark}."
            );
    }

    internal static void Set(StorageLabDb db, DataFolder folder)
    {
        var mark = new FolderMark { Id = Guid.NewGuid().ToString("N") };
        File.WriteAllText(folder.Mark, $"{mark.Id}\n");
        db.Add(mark);
        db.SaveChanges();
    }

    internal static void Clear(DataFolder folder)
    {
        File.Delete(folder.Mark);
        using var db = StorageLabDb.Open(folder);
        db.Set<FolderMark>().ExecuteDelete();
    }
}
