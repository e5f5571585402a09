using Hangfire;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Logging;
using StorageLab.Experiments;
using StorageLab.Runs.Bundles;
using StorageLab.Runs.Databases;
using StorageLab.Runs.Datasets;
using StorageLab.Runs.Finding;
using StorageLab.Runs.Model;
using StorageLab.Runs.Queue;
using StorageLab.Runs.Sweeps;

namespace StorageLab.Runs;

public static class RunServices
{
    /// <summary>Adds the database, the datasets, the queue and its workers. Call <see cref="PrepareRunsAsync"/> before the host starts.</summary>
    public static IServiceCollection AddRuns(this IServiceCollection services, DataFolder folder, QueueOptions options)
    {
        services.TryAddSingleton(TimeProvider.System);
        services.TryAddSingleton(ExperimentCatalogue.BuiltIn);
        services.AddSingleton(folder).AddSingleton(options);
        services.AddDbContextFactory<StorageLabDb>(builder => StorageLabDb.Use(builder, folder));
        services.AddSingleton<ContentStore>().AddSingleton<DatasetStore>().AddSingleton<RunOutputs>();
        services
            .AddSingleton<RunStore>()
            .AddSingleton<RunDispatcher>()
            .AddSingleton<Leases>()
            .AddSingleton<Isolation.RunProcesses>()
            .AddMetrics()
            .AddSingleton<RunMetrics>()
            .AddTransient<RunJob>();
        services
            .AddSingleton<RunEditor>()
            .AddSingleton<DatasetRemover>()
            .AddSingleton<SweepStore>()
            .AddSingleton<SweepDispatcher>();
        services.AddSingleton<BundleWriter>().AddSingleton<BundleImporter>().AddSingleton<ReproductionRuns>();
        services.AddSingleton<WorkerRoster>().AddSingleton<JobQueues>();
        services.AddSingleton(provider =>
        {
            // This points Hangfire's log, a static, at this host before the storage takes it.
            provider.GetRequiredService<IGlobalConfiguration>();
            return JobQueues.StorageFor(folder, options);
        });
        services
            .AddHostedService<SqliteUse>()
            .AddHangfire(
                (provider, hangfire) =>
                    hangfire.UseLogProvider(new HangfireLog(provider.GetRequiredService<ILoggerFactory>()))
            );
        if (options.Workers > 0)
        {
            services.AddHangfireServer(server => server.WorkerCount = options.Workers);
            services.AddHangfireServer(server =>
                (server.WorkerCount, server.Queues) = (options.Workers, [JobQueues.Batch])
            );
        }

        return services.AddHostedService<QueueMonitor>();
    }

    /// <summary>The database of an installation that is there already, migrated, for a command without services.</summary>
    /// <exception cref="Core.InputException">There is none, or it cannot be used.</exception>
    public static IDbContextFactory<StorageLabDb> OpenExisting(DataFolder folder)
    {
        DatabaseSetup.RequireExisting(folder);
        DatabaseSetup.Migrate(folder);
        var options = new DbContextOptionsBuilder<StorageLabDb>();
        StorageLabDb.Use(options, folder);
        return new PooledDbContextFactory<StorageLabDb>(options.Options);
    }

    /// <summary>The first half of <see cref="PrepareRunsAsync"/>. It needs no services, so a host can be built meanwhile.</summary>
    public static Task MigrateAsync(DataFolder folder) => Task.Run(() => DatabaseSetup.Migrate(folder));

    /// <summary>Migrates the database and installs the samples.</summary>
    public static Task PrepareRunsAsync(this IServiceProvider services, CancellationToken cancellation = default)
    {
        DatabaseSetup.Migrate(services.GetRequiredService<DataFolder>());
        return services.PrepareDatasetsAsync(cancellation);
    }

    /// <summary>The second half: clears away abandoned uploads, and installs the samples.</summary>
    public static Task PrepareDatasetsAsync(this IServiceProvider services, CancellationToken cancellation = default)
    {
        services
            .GetRequiredService<ContentStore>()
            .RemoveAbandoned(services.GetRequiredService<TimeProvider>().GetUtcNow().UtcDateTime);
        return services.GetRequiredService<DatasetStore>().InstallSamplesAsync(cancellation);
    }
}
