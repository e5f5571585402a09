using Npgsql;
using StorageLab.Runs.Databases;

[assembly: AssemblyFixture(typeof(StorageLab.Testing.PostgresCluster))]

namespace StorageLab.Testing;

/// <summary>A throwaway PostgreSQL on loopback, with a random password. It starts when a test first asks for a database.</summary>
public sealed class PostgresCluster : IDisposable
{
    private const string DebianPrograms = "/usr/lib/postgresql";

    private readonly TempFolder folder = new();
    private readonly Lock gate = new();
    private int databases;
    private bool isRunning;

    public int Port { get; } = FreePort.Take();

    public string Password { get; } = Guid.NewGuid().ToString("N");

    public static void Execute(string connectionString, string sql)
    {
        using var connection = new NpgsqlConnection($"{connectionString};Pooling=false");
        connection.Open();
        using var command = new NpgsqlCommand(sql, connection);
        command.ExecuteNonQuery();
    }

    /// <summary>The connection string of an empty database, which belongs to a role without special rights.</summary>
    public string NewDatabase(string? name = null, string? tablespace = null)
    {
        lock (gate)
        {
            var admin =
                $"Host=127.0.0.1;Port={Port};Database=postgres;Username=postgres;Password={Password};GSS Encryption Mode=Disable";
            if (!isRunning)
            {
                Create();
                Execute(admin, $"CREATE ROLE storagelab LOGIN PASSWORD '{Password}'");
            }

            name ??= $"lab{++databases}";
            if (tablespace is not null)
            {
                Own(tablespace);
                Execute(admin, $"CREATE TABLESPACE {name} LOCATION '{tablespace}'");
            }

            Execute(
                admin,
                $"CREATE DATABASE {name} OWNER storagelab TABLESPACE {(tablespace is null ? "DEFAULT" : name)}"
            );
            return PostgresAddress.Parse($"postgres://storagelab:{Password}@127.0.0.1:{Port}/{name}");
        }
    }

    public string? NewDatabaseIf(bool onPostgres) => onPostgres ? NewDatabase() : null;

    public void Start()
    {
        Run(
            "pg_ctl",
            "start",
            "--wait",
            "--log",
            folder.PathOf("log"),
            "-o",
            $"-p {Port} -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c fsync=off"
        );
        isRunning = true;
    }

    /// <summary>As in a crash: no connection is closed in order, and the next start recovers from the log.</summary>
    public void Stop()
    {
        Run("pg_ctl", "stop", "--wait", "--mode", "immediate");
        isRunning = false;
    }

    public void Dispose()
    {
        if (isRunning)
        {
            Stop();
        }

        folder.Dispose();
    }

    private static void Own(string path)
    {
        if (Environment.IsPrivilegedProcess)
        {
            Prerequisites.Run(Prerequisites.Program("chown"), ["-R", "postgres", path]);
        }
    }

    private void Create()
    {
        var secret = folder.Write("password", Password);
        Own(folder.Root);
        Run(
            "initdb",
            "--no-sync",
            "--username",
            "postgres",
            "--pwfile",
            secret,
            "--auth",
            "scram-sha-256",
            "--encoding",
            "UTF8",
            "--locale",
            "C"
        );
        Start();
    }

    // PostgreSQL refuses to run as root.
    private void Run(string name, params string[] arguments)
    {
        var program = (
            Directory.Exists(DebianPrograms)
                ? Directory.GetFiles(DebianPrograms, name, SearchOption.AllDirectories).Max()
                : null
        ) ?? Prerequisites.Program(name);
        string[] command =
        [
            .. Environment.IsPrivilegedProcess
                ? [Prerequisites.Program("runuser"), "-u", "postgres", "--"]
                : Array.Empty<string>(),
            program,
            "--pgdata",
            folder.PathOf("data"),
            .. arguments,
        ];
        Prerequisites.Run(command[0], command[1..], folder.Root);
    }
}
