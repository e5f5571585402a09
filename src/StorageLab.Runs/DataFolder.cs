using Microsoft.Data.Sqlite;

namespace StorageLab.Runs;

/// <summary>Where an installation keeps everything. Only generated names become paths; users' file names never do.</summary>
public sealed class DataFolder(string root)
{
    public string Root { get; } = Path.GetFullPath(root);

    /// <summary>The connection string of the database that is used in place of <see cref="Database"/>.</summary>
    public string? Postgres { get; init; }

    /// <summary>See <see cref="Databases.FolderMark"/>.</summary>
    public string Mark => Path.Combine(Root, "postgres.id");

    public string Database => Path.Combine(Root, "storagelab.db");

    public string ConnectionString => new SqliteConnectionStringBuilder { DataSource = Database }.ToString();

    /// <summary>Copies of the database from before each migration and restore.</summary>
    public string Backups => Path.Combine(Root, "backups");

    /// <summary>Uploads that are still arriving.</summary>
    public string Incoming => Path.Combine(Root, "incoming");

    public string Keys => Path.Combine(Root, "keys");

    public string Describe() =>
        $"Its data is in {Root}{(Postgres is null ? "" : $" and in the {Databases.PostgresAddress.Describe(Postgres)}")}.";

    /// <summary>A new folder is its owner's alone, since it will hold accounts and other people's traces. One that exists keeps its mode.</summary>
    public DataFolder Create()
    {
        _ = OperatingSystem.IsWindows()
            ? Directory.CreateDirectory(Root)
            : Directory.CreateDirectory(
                Root,
                UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute
            );
        return this;
    }

    /// <summary>A file that vanishes when it is closed.</summary>
    public FileStream CreateScratch() =>
        File.Create(
            Path.Combine(Directory.CreateDirectory(Incoming).FullName, Guid.NewGuid().ToString("N")),
            1 << 16,
            FileOptions.DeleteOnClose
        );

    public string Content(string sha256) => Path.Combine(Root, "datasets", sha256[..2], sha256);

    /// <summary>Each attempt has its own folder, so a worker that has lost its lease cannot overwrite the winner's files.</summary>
    public string ResultFiles(string runId, string owner) => Path.Combine(Root, "results", runId, owner);

    /// <summary>Closes this process's pooled connections to <see cref="Database"/>. Clearing every pool could close one that another thread is just opening elsewhere.</summary>
    internal void ReleaseDatabase()
    {
        using var connection = new SqliteConnection(ConnectionString);
        SqliteConnection.ClearPool(connection);
    }
}
