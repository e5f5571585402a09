using System.Diagnostics;
using Hangfire;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Core.Text;
using StorageLab.Experiments;
using StorageLab.Runs.Databases;
using StorageLab.Runs.Datasets;
using StorageLab.Runs.Isolation;
using StorageLab.Runs.Model;

namespace StorageLab.Runs.Queue;

/// <summary>The one Hangfire job. It carries a run's id and nothing else, and does nothing unless it wins the run's lease.</summary>
internal sealed partial class RunJob(
    Leases leases,
    RunProcesses processes,
    RunMetrics metrics,
    ExperimentCatalogue experiments,
    DatasetStore datasets,
    DataFolder folder,
    QueueOptions options,
    IHostApplicationLifetime lifetime,
    ILogger<RunJob> logger
)
{
    private const string Succeeded = "succeeded";
    private const string Stopped = "stopped";

    /// <summary>Hangfire must not retry: attempts are counted in the Runs table. Nor does it take Hangfire's token, which a second delivery of the job would cancel.</summary>
    [AutomaticRetry(Attempts = 0, OnAttemptsExceeded = AttemptsExceededAction.Delete)]
    public void Execute(string runId)
    {
        var shutdown = lifetime.ApplicationStopping;
        try
        {
            if (
                shutdown.IsCancellationRequested
                || RetryOnStorageFault(() => leases.Claim(runId), shutdown) is not { } lease
            )
            {
                return;
            }

            var files = folder.ResultFiles(runId, lease.Owner);
            var start = Stopwatch.GetTimestamp();
            metrics.Ended(lease.Run, Attempt(lease, files, shutdown), Stopwatch.GetElapsedTime(start));
        }
        catch (Exception cause) when (cause is OperationCanceledException || StorageFault.Of(cause) is not null)
        {
            LogAbandoned(runId);
        }
    }

    // Outlasts a restart of the database, or its full disk, so that neither costs a run its result.
    private static T RetryOnStorageFault<T>(Func<T> work, CancellationToken stop)
    {
        while (true)
        {
            try
            {
                return work();
            }
            catch (Exception cause) when (StorageFault.Of(cause) is not null)
            {
                stop.WaitHandle.WaitOne(TimeSpan.FromSeconds(1));
                stop.ThrowIfCancellationRequested();
            }
        }
    }

    private static void Discard(string files)
    {
        if (Directory.Exists(files))
        {
            Directory.Delete(files, recursive: true);
        }
    }

    private string Attempt(Lease lease, string files, CancellationToken shutdown)
    {
        using var heartbeat = new Heartbeat(leases, lease, options.Heartbeat, logger, shutdown);
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(heartbeat.Stop);
        deadline.CancelAfter(options.RunTime);
        string? error = null;
        try
        {
            var inputs = RetryOnStorageFault(
                () => lease.Run.Inputs.Select(input => datasets.Find(input.DatasetId)).OfType<Dataset>().ToList(),
                deadline.Token
            );
            var order = new RunRequestMessage(
                lease.Run.Experiment,
                ParameterText.FromAll(lease.Run.ReadParameters()),
                inputs,
                folder.Root,
                files
            );
            var result = options.HostCommand is null
                ? order.Execute(experiments, heartbeat.Report, deadline.Token)
                : processes.Execute(order, heartbeat.Report, deadline.Token);
            heartbeat.Report(new(1, "Storing the result"));
            if (RetryOnStorageFault(() => leases.Succeed(lease, result), heartbeat.Stop))
            {
                return Succeeded;
            }
        }
        catch (OperationCanceledException) when (deadline.IsCancellationRequested)
        {
            error = heartbeat.Stop.IsCancellationRequested
                ? null
                : $"The run took longer than the limit of {NumberText.Duration(options.RunTime.TotalSeconds)}. Make it smaller, or start the server with a higher --run-seconds.";
        }
        catch (InputException fault)
        {
            error = fault.Message;
        }
        catch (Exception fault)
        {
            LogCrash(fault, lease.Run.Id);
            error = $"An unexpected error ended the run: {fault.Message} The server's log has the details.";
        }

        // A commit may have gone through though its answer was lost. The files go before the row is written, since they may be what filled the disk.
        if (RetryOnStorageFault(() => leases.HasSucceeded(lease), shutdown))
        {
            return Succeeded;
        }

        Discard(files);

        // After a cancel or a lost lease neither changes anything, as the row is no longer this attempt's.
        RetryOnStorageFault(() => error is null ? leases.Release(lease) : leases.Fail(lease, error), shutdown);
        return error is null ? Stopped : "failed";
    }

    [LoggerMessage(
        LogLevel.Warning,
        "The database was away when this worker stopped. Run {RunId} will be taken up again."
    )]
    private partial void LogAbandoned(string runId);

    [LoggerMessage(LogLevel.Error, "Run {RunId} ended with an unexpected error.")]
    private partial void LogCrash(Exception cause, string runId);
}
