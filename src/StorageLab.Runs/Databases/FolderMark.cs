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
            throw new InputException($"{folder.Root} belongs to a PostgreSQL database. Name it with --database or STORAGELAB_DATABASE. To use SQLite there instead, delete {folder.Mark}.");
        }
    }

    /// <summary>Marks both at first use.</summary>
    /// <exception cref="InputException">The database has another folder.</exception>
    internal static void RequireMatch(StorageLabDb db, DataFolder folder)
    {
        var (found, wanted) = (File.Exists(folder.Mark) ? File.ReadAllText(folder.Mark).Trim() : null, db.Set<FolderMark>().SingleOrDefault()?.Id);
        if (wanted is not null && wanted != found)
        {
            throw new InputException($"{folder.Root} is not this database's data folder. Give --data the folder that its other processes use. If that is lost, write {wanted} into {folder.Mark}.");
        }

        if (wanted is null)
        {
            var mark = new FolderMark { Id = found ?? Guid.NewGuid().ToString("N") };
            File.WriteAllText(folder.Mark, $"{mark.Id}\n");
            db.Add(mark);
            db.SaveChanges();
        }
    }
}
