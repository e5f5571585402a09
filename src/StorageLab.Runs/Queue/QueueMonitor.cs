using System.Data.Common;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace StorageLab.Runs.Queue;

/// <summary>Gives a job to every run that has none: those of a sweep, of another process, of a dead worker, and of a lost enqueue.</summary>
internal sealed partial class QueueMonitor(
    Leases leases,
    JobQueues queues,
    WorkerRoster roster,
    QueueOptions options,
    TimeProvider clock,
    ILogger<QueueMonitor> logger
) : BackgroundService
{
    // By then a command has timed out, and a heartbeat tries anew.
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(30);

    private DateTimeOffset failedAt = DateTimeOffset.MinValue;
    private DateTimeOffset patientUntil = DateTimeOffset.MinValue;
    private DateTimeOffset? lookedAt;

    private bool HasJustFailed => clock.GetUtcNow() < failedAt + options.Lease;

    /// <summary>
    /// Workers could not renew their leases either while the database was away, so they get the time of a lease to do so.
    /// A silent network or a sleeping machine gives no error, and shows only as a long time since the last look. They then get that time too, since TCP doubles its waits.
    /// </summary>
    internal void TakeBackExpired()
    {
        var now = clock.GetUtcNow();
        if (now - lookedAt is { } silence && silence > options.MonitorInterval + (options.Lease / 2))
        {
            patientUntil = now + options.Lease + (silence < LongestSilence ? silence : LongestSilence);
        }

        lookedAt = now;
        if (!HasJustFailed && now >= patientUntil)
        {
            leases.TakeBackExpired();
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        try
        {
            while (true)
            {
                Try(() => Sweep(stoppingToken));
                await queues.UntilWokenAsync(stoppingToken);
            }
        }
        finally
        {
            Try(roster.Leave);
        }
    }

    private void Sweep(CancellationToken stop)
    {
        roster.Report();
        TakeBackExpired();
        foreach (var isBatch in queues.AreServed ? (bool[])[false, true] : [])
        {
            // A run that waits while its queue is empty has no job there. In a shared queue, its job may just be on its way.
            var waited =
                !queues.IsEmpty(isBatch) ? (TimeSpan?)null
                : queues.AreShared ? options.StaleQueued
                : TimeSpan.Zero;
            foreach (var id in leases.TakeJobless(isBatch, waited))
            {
                if (stop.IsCancellationRequested || !queues.TryAdd(id, isBatch))
                {
                    return;
                }

                roster.Report();
            }
        }
    }

    private void Try(Action work)
    {
        try
        {
            work();
        }
        catch (Exception cause)
            when (cause
                    is DbException
                        or DbUpdateException
                        or InvalidOperationException
                        or System.Net.Sockets.SocketException
            )
        {
            if (!HasJustFailed)
            {
                LogMissedSweep(cause.GetBaseException().Message);
            }

            failedAt = clock.GetUtcNow();
        }
    }

    [LoggerMessage(LogLevel.Warning, "The queue could not be swept; trying again: {Reason}")]
    private partial void LogMissedSweep(string reason);
}
