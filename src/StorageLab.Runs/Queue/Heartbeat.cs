using System.Data.Common;
using System.Net.Sockets;
using Microsoft.Extensions.Logging;
using StorageLab.Core;

namespace StorageLab.Runs.Queue;

/// <summary>
/// Renews a lease and stores the run's progress until it is disposed, and stops the run once the lease is no longer
/// held. It has its own thread, so that a busy thread pool cannot let a live run's lease lapse.
/// </summary>
internal sealed partial class Heartbeat : IDisposable
{
    private readonly CancellationTokenSource stop;
    private readonly ManualResetEventSlim finished = new();
    private readonly Thread thread;
    private volatile RunProgress progress = new(0, "Running");

    public Heartbeat(Leases leases, Lease lease, TimeSpan interval, ILogger logger, CancellationToken shutdown)
    {
        stop = CancellationTokenSource.CreateLinkedTokenSource(shutdown);
        thread = new Thread(() => Beat(leases, lease, interval, logger))
        {
            IsBackground = true,
            Name = "Run heartbeat",
        };
        thread.Start();
    }

    /// <summary>A token that is cancelled when the lease is no longer held, or the host is stopping.</summary>
    public CancellationToken StopToken => stop.Token;

    /// <summary>Sets the progress that the next beat stores.</summary>
    public void Report(RunProgress value) => progress = value;

    public void Dispose()
    {
        finished.Set();
        thread.Join();
        finished.Dispose();
        stop.Dispose();
    }

    [LoggerMessage(LogLevel.Warning, "The lease of run {RunId} could not be renewed; trying again: {Reason}")]
    private static partial void LogMissedBeat(ILogger logger, string runId, string reason);

    private void Beat(Leases leases, Lease lease, TimeSpan interval, ILogger logger)
    {
        var hasMissedLastBeat = false;
        while (!finished.Wait(interval))
        {
            try
            {
                if (!leases.Renew(lease, progress))
                {
                    stop.Cancel();
                    return;
                }

                hasMissedLastBeat = false;
            }
            catch (Exception cause)
                when (cause is DbException or InvalidOperationException or SocketException or OutOfMemoryException)
            {
                if (!hasMissedLastBeat)
                {
                    LogMissedBeat(logger, lease.Run.Id, cause.GetBaseException().Message);
                }

                hasMissedLastBeat = true;
            }
        }
    }
}
