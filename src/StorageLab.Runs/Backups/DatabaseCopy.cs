using System.Globalization;
using Microsoft.Data.Sqlite;

namespace StorageLab.Runs.Backups;

/// <summary>Copies a database as it is at one moment, so that others may be writing to it.</summary>
internal static class DatabaseCopy
{
    /// <summary>Writes an installation's database, of either kind, to a new SQLite file.</summary>
    public static void Take(DataFolder folder, string file)
    {
        if (folder.Postgres is null)
        {
            Make(folder.Database, file);
        }
        else
        {
            PostgresCopy.Out(folder, file);
        }
    }

    /// <summary>The reverse, in one transaction.</summary>
    public static void Put(string file, DataFolder folder)
    {
        if (folder.Postgres is null)
        {
            Make(file, folder.Database);
        }
        else
        {
            PostgresCopy.In(file, folder);
        }
    }

    /// <summary>Replaces all of the target in one transaction.</summary>
    public static void Make(string source, string target)
    {
        using var from = Open(source, SqliteOpenMode.ReadOnly);
        using var to = Open(target, SqliteOpenMode.ReadWriteCreate);
        using var patience = to.CreateCommand();
        patience.CommandText = "PRAGMA busy_timeout = 30000";
        patience.ExecuteNonQuery();
        from.BackupDatabase(to);
    }

    /// <summary>Keeps a copy in the data folder before a change that cannot be undone, and returns its path.</summary>
    public static string Keep(DataFolder folder, string occasion)
    {
        var path = NewPath(folder, $"before-{occasion}");
        Take(folder, $"{path}.partial");
        File.Move($"{path}.partial", path);
        return path;
    }

    /// <summary>Moves a SQLite database that cannot be read out of the way, with its log.</summary>
    public static void SetAside(DataFolder folder)
    {
        folder.ReleaseDatabase();
        var path = NewPath(folder, "damaged");
        foreach (var suffix in ((string[])["-wal", "-shm", ""]).Where(suffix => File.Exists(folder.Database + suffix)))
        {
            File.Move(folder.Database + suffix, path + suffix);
        }
    }

    /// <summary>Null if it is sound.</summary>
    public static string? Damage(string path)
    {
        using var connection = Open(path, SqliteOpenMode.ReadWrite);
        using var check = connection.CreateCommand();
        check.CommandText =
            "SELECT iif(EXISTS (SELECT 1 FROM sqlite_master WHERE name = 'Runs'), (SELECT * FROM pragma_integrity_check LIMIT 1), 'It has no table of runs.')";
        return check.ExecuteScalar() is string answer && answer != "ok" ? answer : null;
    }

    private static string NewPath(DataFolder folder, string what) =>
        Path.Combine(
            Directory.CreateDirectory(folder.Backups).FullName,
            string.Create(CultureInfo.InvariantCulture, $"{DateTime.UtcNow:yyyyMMdd-HHmmss-fff}-{what}.db")
        );

    private static SqliteConnection Open(string path, SqliteOpenMode mode)
    {
        var connection = new SqliteConnection(
            new SqliteConnectionStringBuilder
            {
                DataSource = path,
                Mode = mode,
                Pooling = false,
            }.ToString()
        );
        connection.Open();
        return connection;
    }
}
