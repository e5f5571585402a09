using Hangfire;
using Hangfire.InMemory;
using Hangfire.PostgreSql;
using Hangfire.PostgreSql.Factories;
using Hangfire.States;
using Microsoft.Extensions.Logging;

namespace StorageLab.Runs.Queue;

/// <summary>Hangfire's two queues. Beside PostgreSQL all processes share them; beside SQLite each has its own, in memory. A lost job or a second one does no harm.</summary>
public sealed partial class JobQueues(
    JobStorage storage,
    IBackgroundJobClient jobs,
    DataFolder folder,
    QueueOptions options,
    ILogger<JobQueues> logger
) : IDisposable
{
    /// <summary>Sweeps have a queue and workers of their own, so that none holds up a single run.</summary>
    internal const string Batch = "batch";

    private readonly SemaphoreSlim alarm = new(0);

    internal bool AreShared => folder.Postgres is not null;

    /// <summary>False where a job would wait for ever.</summary>
    internal bool AreServed => AreShared || options.Workers > 0;

    public void Dispose() => alarm.Dispose();

    internal static JobStorage StorageFor(DataFolder folder, QueueOptions options)
    {
        if (folder.Postgres is null)
        {
            return new InMemoryStorage(new InMemoryStorageOptions { MaxExpirationTime = TimeSpan.FromMinutes(5) });
        }

        // By default a killed worker hides its job for half an hour, and its locks hold up others for ten minutes.
        var settings = new PostgreSqlStorageOptions
        {
            PrepareSchemaIfNecessary = false,
            EnableLongPolling = true,
            QueuePollInterval = TimeSpan.FromSeconds(1),
            UseSlidingInvisibilityTimeout = true,
            InvisibilityTimeout = TimeSpan.FromMinutes(1),
            DistributedLockTimeout = options.Lease,
        };
        return new PostgreSqlStorage(new NpgsqlConnectionFactory(folder.Postgres, settings), settings);
    }

    /// <summary>The run is stored already, so a failure here must not fail its submission. The sweeper makes up for it.</summary>
    internal bool TryAdd(string runId, bool isBatch)
    {
        try
        {
            return AreServed
                && jobs.Create<RunJob>(job => job.Execute(runId), new EnqueuedState(NameOf(isBatch))) is not null;
        }
        catch (BackgroundJobClientException cause)
        {
            LogLostJob(runId, cause.GetBaseException().Message);
            return false;
        }
    }

    internal bool IsEmpty(bool isBatch) => storage.GetMonitoringApi().EnqueuedCount(NameOf(isBatch)) == 0;

    /// <summary>Has the sweeper look now, for runs that were stored without a job.</summary>
    internal void WakeSweeper() => alarm.Release();

    internal Task UntilWokenAsync(CancellationToken stop) => alarm.WaitAsync(options.MonitorInterval, stop);

    private static string NameOf(bool isBatch) => isBatch ? Batch : EnqueuedState.DefaultQueue;

    [LoggerMessage(LogLevel.Warning, "Run {RunId} got no job, and will get one later: {Reason}")]
    private partial void LogLostJob(string runId, string reason);
}
