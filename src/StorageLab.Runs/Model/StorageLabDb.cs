using Microsoft.AspNetCore.Identity.EntityFrameworkCore;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Microsoft.EntityFrameworkCore.Storage;
using Microsoft.EntityFrameworkCore.Storage.ValueConversion;
using StorageLab.Runs.Accounts;
using StorageLab.Runs.Databases;

namespace StorageLab.Runs.Model;

public sealed class StorageLabDb(DbContextOptions<StorageLabDb> options) : IdentityUserContext<Account>(options)
{
    internal const string FolderMarkTable = "FolderMark";

    public DbSet<Run> Runs => Set<Run>();

    public DbSet<RunResult> Results => Set<RunResult>();

    public DbSet<Dataset> Datasets => Set<Dataset>();

    public DbSet<RunValue> Values => Set<RunValue>();

    public DbSet<Sweep> Sweeps => Set<Sweep>();

    public DbSet<SweepRun> Members => Set<SweepRun>();

    public DbSet<Worker> Workers => Set<Worker>();

    /// <summary>For a command, which has no services.</summary>
    public static StorageLabDb Open(DataFolder folder) => Open(options => Use(options, folder));

    /// <summary>A SQLite file, which is closed when the context is.</summary>
    public static StorageLabDb OpenFile(string path) =>
        Open(options =>
            UseSqlite(options, new SqliteConnectionStringBuilder { DataSource = path, Pooling = false }.ToString())
        );

    /// <summary>A transaction that waits for any other of its kind, for work that reads and then writes. On SQLite every transaction does.</summary>
    public IDbContextTransaction BeginExclusive()
    {
        var transaction = Database.BeginTransaction();
        if (Database.IsNpgsql())
        {
            Database.ExecuteSqlRaw("SELECT pg_advisory_xact_lock(hashtext('storagelab'))");
        }

        return transaction;
    }

    internal static void Use(DbContextOptionsBuilder options, DataFolder folder)
    {
        // Tests check that the migrations match the model. Checking again would slow a first start.
        options.ConfigureWarnings(warnings => warnings.Ignore(RelationalEventId.PendingModelChangesWarning));
        if (folder.Postgres is null)
        {
            UseSqlite(options, folder.ConnectionString);
            return;
        }

        options
            .UseNpgsql(folder.Postgres, postgres => postgres.MigrationsAssembly("StorageLab.Migrations.Postgres"))
            .AddInterceptors(PostgresText.Instance)
            .UseQueryTrackingBehavior(QueryTrackingBehavior.NoTracking);
    }

    // DateTime rather than DateTimeOffset, by which EF cannot order on SQLite.
    protected override void ConfigureConventions(ModelConfigurationBuilder configurationBuilder) =>
        configurationBuilder.Properties<DateTime>().HaveConversion<UtcConverter>();

    protected override void OnModelCreating(ModelBuilder builder)
    {
        base.OnModelCreating(builder);
        builder.AddAccounts();
        builder.Entity<FolderMark>().ToTable(FolderMarkTable);
        builder.Entity<Run>(run =>
        {
            run.HasKey(r => r.Number);
            run.HasIndex(r => r.Id).IsUnique();
            run.HasIndex(r => r.Status);
            run.HasIndex(r => r.Experiment);
            run.HasIndex(r => r.Fingerprint);
            run.HasIndex(r => new { r.Number, r.IsArchived });
            run.HasMany(r => r.Values).WithOne().HasForeignKey(value => value.RunNumber);
            run.Property(r => r.Status).HasConversion<string>();
            run.HasMany(r => r.Inputs).WithOne().HasForeignKey(input => input.RunNumber);
        });
        builder.Entity<RunInput>(input =>
        {
            input.ToTable("RunInputs");
            input.HasKey(i => new { i.RunNumber, i.Parameter });
            input.HasIndex(i => i.DatasetId);
        });
        builder.Entity<RunValue>(value =>
        {
            value.ToTable("RunValues");
            value.HasKey(v => new { v.RunNumber, v.Key });
            if (Database.IsNpgsql())
            {
                // A long list of numbers would not fit an entry of its index. "C" sorts as SQLite does.
                value.HasIndex(v => new
                {
                    v.Key,
                    v.Number,
                    v.RunNumber,
                });
                value.Property(v => v.Text).UseCollation("C");
            }
            else
            {
                value.HasIndex(v => new
                {
                    v.Key,
                    v.Number,
                    v.Text,
                    v.RunNumber,
                });
            }
        });
        builder.Entity<Sweep>(sweep =>
        {
            sweep.HasKey(s => s.Number);
            sweep.HasIndex(s => s.Id).IsUnique();
            sweep.HasMany(s => s.Members).WithOne().HasForeignKey(member => member.SweepNumber);
        });
        builder.Entity<SweepRun>(member =>
        {
            member.ToTable("SweepRuns");
            member.HasKey(m => new
            {
                m.SweepNumber,
                m.Variant,
                m.Replication,
            });
            member.HasOne(m => m.Run).WithMany().HasForeignKey(m => m.RunNumber);
        });
        builder.Entity<RunResult>(result =>
        {
            result.HasKey(r => r.RunNumber);
            result.HasOne<Run>().WithOne().HasForeignKey<RunResult>(r => r.RunNumber);
        });
    }

    private static void UseSqlite(DbContextOptionsBuilder options, string connectionString) =>
        options
            .UseSqlite(connectionString, sqlite => sqlite.MigrationsAssembly("StorageLab.Migrations.Sqlite"))
            .UseQueryTrackingBehavior(QueryTrackingBehavior.NoTracking);

    private static StorageLabDb Open(Action<DbContextOptionsBuilder> configure)
    {
        var options = new DbContextOptionsBuilder<StorageLabDb>();
        configure(options);
        return new(options.Options);
    }

    private sealed class UtcConverter()
        : ValueConverter<DateTime, DateTime>(
            time =>
                time.Kind == DateTimeKind.Local ? time.ToUniversalTime() : DateTime.SpecifyKind(time, DateTimeKind.Utc),
            time => DateTime.SpecifyKind(time, DateTimeKind.Utc)
        );
}
