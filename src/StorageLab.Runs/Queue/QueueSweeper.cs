using System.Data.Common;
using Hangfire;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace StorageLab.Runs.Queue;

/// <summary>Gives a job to every run that has none: at start, after a worker's death, and after a lost enqueue.</summary>
internal sealed partial class QueueSweeper(Leases leases, IBackgroundJobClient jobs, QueueOptions options, TimeProvider clock, ILogger<QueueSweeper> logger)
    : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(options.Sweep, clock);
        var everyQueued = true;
        do
        {
            try
            {
                foreach (var id in leases.Recover(everyQueued))
                {
                    RunJob.Enqueue(jobs, id);
                }

                foreach (var id in leases.Recover(everyQueued, isBatch: true))
                {
                    RunJob.Enqueue(jobs, id, isBatch: true);
                }

                everyQueued = false;
            }
            catch (Exception cause) when (cause is DbException or InvalidOperationException or BackgroundJobClientException)
            {
                LogMissedSweep(cause);
            }
        }
        while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    [LoggerMessage(LogLevel.Warning, "The queue could not be swept; trying again.")]
    private partial void LogMissedSweep(Exception cause);
}
