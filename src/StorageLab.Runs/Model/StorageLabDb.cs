using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Storage.ValueConversion;

namespace StorageLab.Runs.Model;

public sealed class StorageLabDb(DbContextOptions<StorageLabDb> options) : DbContext(options)
{
    public DbSet<Run> Runs => Set<Run>();

    public DbSet<RunResult> Results => Set<RunResult>();

    public DbSet<Dataset> Datasets => Set<Dataset>();

    public DbSet<RunValue> Values => Set<RunValue>();

    public DbSet<Sweep> Sweeps => Set<Sweep>();

    public DbSet<SweepRun> Members => Set<SweepRun>();

    public static void UseSqlite(DbContextOptionsBuilder options, string connectionString) => options
        .UseSqlite(connectionString, sqlite => sqlite.MigrationsAssembly("StorageLab.Migrations.Sqlite"))
        .UseQueryTrackingBehavior(QueryTrackingBehavior.NoTracking);

    // DateTime rather than DateTimeOffset, by which EF cannot order on SQLite.
    protected override void ConfigureConventions(ModelConfigurationBuilder configurationBuilder) =>
        configurationBuilder.Properties<DateTime>().HaveConversion<UtcConverter>();

    protected override void OnModelCreating(ModelBuilder modelBuilder)
    {
        modelBuilder.Entity<Run>(run =>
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
        modelBuilder.Entity<RunInput>(input =>
        {
            input.ToTable("RunInputs");
            input.HasKey(i => new { i.RunNumber, i.Parameter });
            input.HasIndex(i => i.DatasetId);
        });
        modelBuilder.Entity<RunValue>(value =>
        {
            value.ToTable("RunValues");
            value.HasKey(v => new { v.RunNumber, v.Key });
            value.HasIndex(v => new { v.Key, v.Number, v.Text, v.RunNumber });
        });
        modelBuilder.Entity<Sweep>(sweep =>
        {
            sweep.HasKey(s => s.Number);
            sweep.HasIndex(s => s.Id).IsUnique();
            sweep.HasMany(s => s.Members).WithOne().HasForeignKey(member => member.SweepNumber);
        });
        modelBuilder.Entity<SweepRun>(member =>
        {
            member.ToTable("SweepRuns");
            member.HasKey(m => new { m.SweepNumber, m.Variant, m.Replication });
            member.HasOne(m => m.Run).WithMany().HasForeignKey(m => m.RunNumber);
        });
        modelBuilder.Entity<RunResult>(result =>
        {
            result.HasKey(r => r.RunNumber);
            result.HasOne<Run>().WithOne().HasForeignKey<RunResult>(r => r.RunNumber);
        });
    }

    private sealed class UtcConverter() : ValueConverter<DateTime, DateTime>(time => time, time => DateTime.SpecifyKind(time, DateTimeKind.Utc));
}
