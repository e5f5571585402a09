using System.Globalization;
using System.Text.Json;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Migrations;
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
    public async Task Every_row_survives_the_way_to_PostgreSQL_and_back_and_numbers_go_on()
    {
        using var lab = new Installation(
            clock: new Microsoft.Extensions.Time.Testing.FakeTimeProvider(
                new DateTimeOffset(2026, 3, 4, 5, 6, 7, 8, 9, TimeSpan.Zero)
            )
        );
        using var backups = new TempFolder();
        var account = await AccountTests.JoinAsync(lab, lab.Get<Invitations>().Setup()!, "mover");
        lab.Get<ApiTokens>().Create(account.Id, "Größe", null);
        lab.Get<ShareLinks>()
            .Create(
                new()
                {
                    AccountId = account.Id,
                    Label = "",
                    RunIds = "a",
                }
            );
        lab.Get<Invitations>().Invite(Role.Viewer, "", "mover");
        lab.Get<SweepDispatcher>()
            .Submit("conflicts", new Dictionary<string, string> { ["replicas"] = "2,3" }, submittedBy: "mover");
        lab.Get<Leases>().Succeed(lab.Get<Leases>().Claim(lab.Submit())!, Lab.Run("transfer-rate"));
        using (var db = StorageLabDb.Open(lab.Folder))
        {
            db.Users.ExecuteUpdate(set => set.SetProperty(it => it.LockoutEnd, DateTimeOffset.UnixEpoch.AddYears(60)));
        }

        var before = Rows(lab.Folder);
        var moved = new DataFolder(lab.Folder.Root) { Postgres = cluster.NewDatabase() };
        Assert.Equal(3, Backup.CopyToPostgres(moved, replaces: false).Runs);
        Assert.Equal(before, Rows(moved));
        Assert.Contains(
            "Add --replace",
            Assert.Throws<InputException>(() => Backup.CopyToPostgres(moved, replaces: false)).Message,
            StringComparison.Ordinal
        );
        Assert.Empty(Backup.Take(moved, backups.PathOf("back")).Missing);
        Assert.Equal(before, Rows(new DataFolder(backups.PathOf("back"))));

        using var postgres = StorageLabDb.Open(moved);
        var next = postgres
            .Add(
                new Run
                {
                    Id = "next",
                    Experiment = "",
                    ParametersJson = "{}",
                }
            )
            .Entity;
        postgres.SaveChanges();
        Assert.Equal(4, next.Number);
    }

    [Fact]
    public void A_migration_takes_a_backup_first_and_a_newer_database_is_refused_untouched()
    {
        using var lab = new Installation(postgres: cluster.NewDatabase());
        var id = lab.Submit();
        using var db = StorageLabDb.Open(lab.Folder);
        Assert.False(db.Database.HasPendingModelChanges());
        db.GetService<IMigrator>().Migrate("Workers");
        Parallel.For(0, 3, _ => DatabaseSetup.Migrate(lab.Folder));
        lab.Submit();
        Assert.Equal(
            1,
            Backup
                .Restore(
                    lab.Folder,
                    Assert.Single(Directory.GetFiles(lab.Folder.Backups, "*-before-migration.db")),
                    replaces: true
                )
                .Runs
        );

        db.Database.ExecuteSqlRaw("INSERT INTO \"__EFMigrationsHistory\" VALUES ('99990101000000_Future', '99')");
        Assert.Contains(
            "newer StorageLab",
            Assert.Throws<InputException>(() => DatabaseSetup.Migrate(lab.Folder)).Message,
            StringComparison.Ordinal
        );
        Assert.Equal(id, db.Runs.Single().Id);
    }

    [Fact]
    public void Each_migration_has_its_namesake_on_SQLite()
    {
        static List<string> Names(DataFolder folder)
        {
            using var db = StorageLabDb.Open(folder);
            return [.. db.Database.GetMigrations().Select(id => id.Split('_', 2)[1])];
        }

        Assert.Equal(
            Names(new(".")).SkipWhile(name => name != "Workers"),
            Names(new(".") { Postgres = "Database=unused" })
        );
    }

    [Fact]
    public void A_folder_and_a_database_that_do_not_belong_together_are_refused()
    {
        using var lab = new Installation(postgres: cluster.NewDatabase());
        using var other = new TempFolder();
        var empty = cluster.NewDatabase();
        foreach (
            var (folder, cause) in new (DataFolder, string)[]
            {
                (new(other.Root) { Postgres = lab.Folder.Postgres }, "not this database's data folder"),
                (new(lab.Folder.Root), "belongs to a PostgreSQL database"),
                (
                    new(other.Root) { Postgres = $"{lab.Folder.Postgres};Password=wrong" },
                    "password authentication failed"
                ),
                (new(other.Root) { Postgres = $"{lab.Folder.Postgres};Database=none" }, "does not exist"),
                (new(lab.Folder.Root) { Postgres = empty }, "belongs to another PostgreSQL database"),
            }
        )
        {
            Assert.Contains(
                cause,
                Assert.Throws<InputException>(() => Backup.Take(folder, other.PathOf("backup"))).Message,
                StringComparison.Ordinal
            );
            Assert.Contains(
                cause,
                Assert.Throws<InputException>(() => DatabaseSetup.Migrate(folder)).Message,
                StringComparison.Ordinal
            );
        }
    }

    [Fact]
    public async Task A_move_that_would_leave_runs_behind_or_that_fails_leaves_the_installation_on_SQLite()
    {
        using var lab = new Installation(new QueueOptions { Workers = 0 });
        lab.Submit();
        var moved = new DataFolder(lab.Folder.Root) { Postgres = cluster.NewDatabase() };
        string Refusal(Action work) => Assert.Throws<InputException>(work).Message;
        Assert.Contains("copy-to-postgres", Refusal(() => DatabaseSetup.Migrate(moved)), StringComparison.Ordinal);

        using (var db = StorageLabDb.Open(moved))
        {
            db.Database.Migrate();
            db.Database.ExecuteSqlRaw("ALTER TABLE \"Runs\" ADD CHECK (false)");
        }

        Assert.StartsWith(
            "Nothing was copied",
            Refusal(() => Backup.CopyToPostgres(moved, replaces: false)),
            StringComparison.Ordinal
        );
        DatabaseSetup.Migrate(lab.Folder);
        await lab.Host.StartAsync(Wait.Token);
        Assert.Contains(
            "Stop it first",
            Refusal(() => Backup.CopyToPostgres(moved, replaces: false)),
            StringComparison.Ordinal
        );
    }

    // The server reads these back from the socket. A second use shows that the pool's reset keeps them.
    [Fact]
    public void The_server_gives_up_on_a_silent_machine_before_others_give_up_on_its_locks()
    {
        var folder = new DataFolder(".") { Postgres = cluster.NewDatabase() };
        for (var use = 0; use < 2; use++)
        {
            using var db = StorageLabDb.Open(folder);
            var tcp = db
                .Database.SqlQuery<string>($"SELECT name || ' ' || setting FROM pg_settings WHERE name LIKE 'tcp%'")
                .AsEnumerable()
                .Select(row => row.Split(' '))
                .ToDictionary(row => row[0], row => int.Parse(row[1], CultureInfo.InvariantCulture));
            Assert.All(
                [
                    tcp["tcp_user_timeout"] / 1000,
                    tcp["tcp_keepalives_idle"] + (tcp["tcp_keepalives_interval"] * tcp["tcp_keepalives_count"]),
                ],
                seconds =>
                    Assert.InRange(seconds, 1, new NpgsqlConnectionStringBuilder(folder.Postgres).CommandTimeout - 1)
            );
        }

        Assert.Equal(
            "-c search_path=lab",
            new NpgsqlConnectionStringBuilder(
                PostgresAddress.Parse("Host=h;Database=d;Options='-c search_path=lab'")
            ).Options
        );
    }

    [Fact]
    public void A_URL_is_read_as_libpq_reads_it_and_no_error_repeats_a_password()
    {
        var it = new NpgsqlConnectionStringBuilder(
            PostgresAddress.Parse("postgresql://lab:p%40ss%3Bword@db.example:6543/runs?sslmode=verify-full")
        );
        Assert.Equal(
            ("db.example", 6543, "runs", "lab", "p@ss;word", SslMode.VerifyFull),
            (it.Host, it.Port, it.Database, it.Username, it.Password, it.SslMode)
        );
        Assert.Equal(
            7,
            new NpgsqlConnectionStringBuilder(PostgresAddress.Parse("Host=h;Database=d;MaxPoolSize=7")).MaxPoolSize
        );
        Assert.All(
            [
                "hunter2",
                "Host=h;Password=hunter2",
                "Host=h;Database=d;hunter2=1",
                "postgres://u:hunter2@",
                "Host=h;Database=d;Port=hunter2",
            ],
            text =>
                Assert.DoesNotContain(
                    "hunter2",
                    Assert.Throws<InputException>(() => PostgresAddress.Parse(text)).ToString(),
                    StringComparison.Ordinal
                )
        );
    }

    // A copy makes queued runs wait for a new job, which changes nothing else.
    private static List<string> Rows(DataFolder folder)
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
        return
        [
            .. tables
                .SelectMany(table =>
                    table.Select(row => JsonSerializer.Serialize(row)).ToList() is { Count: > 0 } rows
                        ? rows
                        : throw new InvalidOperationException("A table is empty.")
                )
                .Order(StringComparer.Ordinal),
        ];
    }
}
