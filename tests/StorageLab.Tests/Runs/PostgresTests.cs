using System.Globalization;
using System.Text.Json;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Migrations;
using Microsoft.Extensions.Time.Testing;
using Npgsql;
using StorageLab.Core;
using StorageLab.Runs;
using StorageLab.Runs.Accounts;
using StorageLab.Runs.Backups;
using StorageLab.Runs.Databases;
using StorageLab.Runs.Model;
using StorageLab.Runs.Queue;
using StorageLab.Runs.Sweeps;

namespace StorageLab.Tests.Runs;

[Collection(nameof(Installation))]
public sealed class PostgresTests(PostgresCluster cluster)
{
    [Fact]
    [Trait(Category.Name, Category.Postgres)]
    public async Task Every_row_survives_the_way_to_PostgreSQL_and_back_and_numbers_go_on()
    {
        // The time is in whole microseconds, which is as fine as PostgreSQL stores it.
        var clock = new FakeTimeProvider(new DateTimeOffset(2026, 3, 4, 5, 6, 7, 8, 9, TimeSpan.Zero));
        using var lab = new Installation(clock: clock);
        using var backups = new TempFolder();
        await FillEveryTableAsync(lab);
        var originalRows = ReadAllRows(lab.Folder);
        var moved = new DataFolder(lab.Folder.Root) { Postgres = cluster.NewDatabase() };

        var move = Backup.CopyToPostgres(moved, replaces: false);

        Assert.Equal(3, move.Runs);
        Assert.Equal(originalRows, ReadAllRows(moved));
        InputAssert.Refuses("Add --replace", () => Backup.CopyToPostgres(moved, replaces: false));

        var backup = Backup.Take(moved, backups.PathOf("back"));

        Assert.Empty(backup.Missing);
        Assert.Equal(originalRows, ReadAllRows(new DataFolder(backups.PathOf("back"))));

        using var postgres = StorageLabDb.Open(moved);
        var next = new Run
        {
            Id = "next",
            Experiment = "",
            ParametersJson = "{}",
        };
        postgres.Add(next);
        postgres.SaveChanges();

        Assert.Equal(4, next.Number);
    }

    [Fact]
    [Trait(Category.Name, Category.Postgres)]
    public void A_migration_takes_a_backup_first_and_a_newer_database_is_refused_untouched()
    {
        using var lab = new Installation(postgres: cluster.NewDatabase());
        var firstRunId = lab.Submit();
        using var db = StorageLabDb.Open(lab.Folder);
        Assert.False(db.Database.HasPendingModelChanges());
        db.GetService<IMigrator>().Migrate("Workers");

        // Three threads migrate at once, and must leave a single backup, which lacks the run that follows.
        Parallel.For(0, 3, _ => DatabaseSetup.Migrate(lab.Folder));
        lab.Submit();

        var backup = Assert.Single(Directory.GetFiles(lab.Folder.Backups, "*-before-migration.db"));
        var restored = Backup.Restore(lab.Folder, backup, replaces: true);
        Assert.Equal(1, restored.Runs);

        db.Database.ExecuteSqlRaw("INSERT INTO \"__EFMigrationsHistory\" VALUES ('99990101000000_Future', '99')");

        InputAssert.Refuses("newer StorageLab", () => DatabaseSetup.Migrate(lab.Folder));
        Assert.Equal(firstRunId, db.Runs.Single().Id);
    }

    [Fact]
    public void Each_migration_has_its_namesake_on_SQLite()
    {
        var onSqlite = ListMigrationNames(new DataFolder("."));
        var onPostgres = ListMigrationNames(new DataFolder(".") { Postgres = "Database=unused" });

        // PostgreSQL's migrations begin with Workers.
        Assert.Equal(onSqlite.SkipWhile(name => name != "Workers"), onPostgres);
    }

    [Fact]
    [Trait(Category.Name, Category.Postgres)]
    public void A_folder_and_a_database_that_do_not_belong_together_are_refused()
    {
        using var lab = new Installation(postgres: cluster.NewDatabase());
        using var other = new TempFolder();
        var ownDatabase = lab.Folder.Postgres;
        var emptyDatabase = cluster.NewDatabase();
        void AssertRefused(string cause, string root, string? postgres)
        {
            var folder = new DataFolder(root) { Postgres = postgres };
            InputAssert.Refuses(cause, () => Backup.Take(folder, other.PathOf("backup")));
            InputAssert.Refuses(cause, () => DatabaseSetup.Migrate(folder));
        }

        AssertRefused("not this database's data folder", other.Root, ownDatabase);
        AssertRefused("belongs to a PostgreSQL database", lab.Folder.Root, postgres: null);
        AssertRefused("password authentication failed", other.Root, $"{ownDatabase};Password=wrong");
        AssertRefused("does not exist", other.Root, $"{ownDatabase};Database=none");
        AssertRefused("belongs to another PostgreSQL database", lab.Folder.Root, emptyDatabase);
    }

    [Fact]
    [Trait(Category.Name, Category.Postgres)]
    public async Task A_move_that_would_leave_runs_behind_or_that_fails_leaves_the_installation_on_SQLite()
    {
        using var lab = new Installation(new QueueOptions { Workers = 0 });
        lab.Submit();
        var moved = new DataFolder(lab.Folder.Root) { Postgres = cluster.NewDatabase() };

        InputAssert.Refuses("copy-to-postgres", () => DatabaseSetup.Migrate(moved));

        // A constraint that no row can meet makes the copy fail.
        using (var db = StorageLabDb.Open(moved))
        {
            db.Database.Migrate();
            db.Database.ExecuteSqlRaw("ALTER TABLE \"Runs\" ADD CHECK (false)");
        }

        var failure = Assert.Throws<InputException>(() => Backup.CopyToPostgres(moved, replaces: false));
        Assert.StartsWith("Nothing was copied", failure.Message, StringComparison.Ordinal);

        // The installation still starts on SQLite, and cannot be moved while it runs.
        DatabaseSetup.Migrate(lab.Folder);
        await lab.Host.StartAsync(Wait.Token);
        InputAssert.Refuses("Stop it first", () => Backup.CopyToPostgres(moved, replaces: false));
    }

    [Fact]
    [Trait(Category.Name, Category.Postgres)]
    public void The_server_gives_up_on_a_silent_machine_before_others_give_up_on_its_locks()
    {
        var folder = new DataFolder(".") { Postgres = cluster.NewDatabase() };
        var commandTimeoutSeconds = new NpgsqlConnectionStringBuilder(folder.Postgres).CommandTimeout;

        // The second use of the connection shows that the pool's reset keeps the settings.
        for (var use = 0; use < 2; use++)
        {
            var tcp = ReadTcpSettings(folder);
            var userTimeoutSeconds = tcp["tcp_user_timeout"] / 1000;
            var probingSeconds = tcp["tcp_keepalives_interval"] * tcp["tcp_keepalives_count"];
            var keepAliveSeconds = tcp["tcp_keepalives_idle"] + probingSeconds;

            Assert.InRange(userTimeoutSeconds, 1, commandTimeoutSeconds - 1);
            Assert.InRange(keepAliveSeconds, 1, commandTimeoutSeconds - 1);
        }

        var withOwnOptions = ParseAddress("Host=h;Database=d;Options='-c search_path=lab'");
        Assert.Equal("-c search_path=lab", withOwnOptions.Options);
    }

    [Fact]
    public void A_URL_is_read_as_libpq_reads_it_and_no_error_repeats_a_password()
    {
        var settings = ParseAddress("postgresql://lab:p%40ss%3Bword@db.example:6543/runs?sslmode=verify-full");

        Assert.Equal("db.example", settings.Host);
        Assert.Equal(6543, settings.Port);
        Assert.Equal("runs", settings.Database);
        Assert.Equal("lab", settings.Username);
        Assert.Equal("p@ss;word", settings.Password);
        Assert.Equal(SslMode.VerifyFull, settings.SslMode);
        Assert.Equal(7, ParseAddress("Host=h;Database=d;MaxPoolSize=7").MaxPoolSize);

        string[] malformed =
        [
            "hunter2",
            "Host=h;Password=hunter2",
            "Host=h;Database=d;hunter2=1",
            "postgres://u:hunter2@",
            "Host=h;Database=d;Port=hunter2",
        ];
        Assert.All(malformed, text =>
        {
            var fault = Assert.Throws<InputException>(() => PostgresAddress.Parse(text));
            Assert.DoesNotContain("hunter2", fault.ToString(), StringComparison.Ordinal);
        });
    }

    private static NpgsqlConnectionStringBuilder ParseAddress(string text) => new(PostgresAddress.Parse(text));

    private static List<string> ListMigrationNames(DataFolder folder)
    {
        using var db = StorageLabDb.Open(folder);
        return [.. db.Database.GetMigrations().Select(id => id.Split('_', 2)[1])];
    }

    /// <summary>Returns the TCP settings by name, as the server reads them back from its socket.</summary>
    private static Dictionary<string, int> ReadTcpSettings(DataFolder folder)
    {
        using var db = StorageLabDb.Open(folder);
        var rows = db
            .Database.SqlQuery<string>($"SELECT name || ' ' || setting FROM pg_settings WHERE name LIKE 'tcp%'")
            .ToList();
        return rows.Select(row => row.Split(' '))
            .ToDictionary(fields => fields[0], fields => int.Parse(fields[1], CultureInfo.InvariantCulture));
    }

    /// <summary>Stores three runs, and at least one row in each table that <see cref="ReadAllRows"/> reads.</summary>
    private static async Task FillEveryTableAsync(Installation lab)
    {
        var invitations = lab.Get<Invitations>();
        var account = await lab.JoinAsync(invitations.Setup()!, "mover");
        lab.Get<ApiTokens>().Create(account.Id, "Größe", expiresAt: null);
        lab.Share(account);
        invitations.Invite(Role.Viewer, "", by: "mover");

        var parameters = new Dictionary<string, string> { ["replicas"] = "2,3" };
        lab.Get<SweepDispatcher>().Submit("conflicts", parameters, submittedBy: "mover");

        var leases = lab.Get<Leases>();
        var lease = leases.Claim(lab.Submit())!;
        leases.Succeed(lease, Lab.Run("transfer-rate"));

        using var db = StorageLabDb.Open(lab.Folder);
        var lockoutEnd = DateTimeOffset.UnixEpoch.AddYears(60);
        db.Users.ExecuteUpdate(set => set.SetProperty(user => user.LockoutEnd, lockoutEnd));
    }

    /// <summary>
    /// Returns every row as JSON, in sorted order. A copy makes queued runs wait for a new job, and changes nothing
    /// else.
    /// </summary>
    private static List<string> ReadAllRows(DataFolder folder)
    {
        using var db = StorageLabDb.Open(folder);
        IEnumerable<object>[] tables =
        [
            db.Runs,
            db.Results,
            db.Values,
            db.Set<RunInput>(),
            db.Datasets,
            db.Sweeps,
            db.Members,
            db.Users,
            db.Set<ApiToken>(),
            db.Set<ShareLink>(),
            db.Set<Invitation>(),
        ];
        var allRows = new List<string>();
        foreach (var table in tables)
        {
            var rows = table.Select(row => JsonSerializer.Serialize(row)).ToList();
            Assert.NotEmpty(rows);
            allRows.AddRange(rows);
        }

        allRows.Sort(StringComparer.Ordinal);
        return allRows;
    }
}
