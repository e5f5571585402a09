using System.Diagnostics;
using Hangfire;
using Hangfire.States;
using Microsoft.Extensions.Logging;
using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Core.Text;
using StorageLab.Experiments;
using StorageLab.Runs.Datasets;
using StorageLab.Runs.Isolation;
using StorageLab.Runs.Model;

namespace StorageLab.Runs.Queue;

/// <summary>The one Hangfire job. It carries a run's id and nothing else, and does nothing unless it wins the run's lease.</summary>
internal sealed partial class RunJob(
    Leases leases, RunProcesses processes, RunMetrics metrics, ExperimentCatalogue experiments, DatasetStore datasets, DataFolder folder, QueueOptions options, ILogger<RunJob> logger)
{
    /// <summary>Sweeps have a queue and workers of their own, so that none holds up a single run.</summary>
    public const string BatchQueue = "batch";

    private const string Succeeded = "succeeded";
    private const string Stopped = "stopped";

    public static void Enqueue(IBackgroundJobClient jobs, string runId, bool isBatch = false) =>
        jobs.Create<RunJob>(job => job.Execute(runId, CancellationToken.None), new EnqueuedState(isBatch ? BatchQueue : EnqueuedState.DefaultQueue));

    /// <summary>Hangfire puts its own token in place of <paramref name="shutdown"/>. It must not retry: attempts are counted in the Runs table.</summary>
    [AutomaticRetry(Attempts = 0, OnAttemptsExceeded = AttemptsExceededAction.Delete)]
    public void Execute(string runId, CancellationToken shutdown)
    {
        if (shutdown.IsCancellationRequested || leases.Claim(runId) is not { } lease)
        {
            return;
        }

        var (files, start) = (folder.ResultFiles(runId, lease.Owner), Stopwatch.GetTimestamp());
        var outcome = Attempt(lease, files, shutdown);
        metrics.Ended(lease.Run, outcome, Stopwatch.GetElapsedTime(start));
        if (outcome != Succeeded && Directory.Exists(files))
        {
            Directory.Delete(files, recursive: true);
        }
    }

    private string Attempt(Lease lease, string files, CancellationToken shutdown)
    {
        using var heartbeat = new Heartbeat(leases, lease, options.Heartbeat, logger, shutdown);
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(heartbeat.Stop);
        deadline.CancelAfter(options.RunTime);
        try
        {
            var order = new RunOrder(
                lease.Run.Experiment, ParameterText.FromAll(lease.Run.ReadParameters()), [.. lease.Run.Inputs.Select(input => datasets.Find(input.DatasetId)).OfType<Dataset>()], folder.Root, files);
            return leases.Succeed(lease, options.HostCommand is null ? order.Execute(experiments, heartbeat.Report, deadline.Token) : processes.Execute(order, heartbeat.Report, deadline.Token))
                ? Succeeded : Stopped;
        }
        catch (OperationCanceledException) when (heartbeat.Stop.IsCancellationRequested)
        {
            // After a cancel or a lost lease this changes nothing, as the row is no longer this attempt's.
            leases.Release(lease);
            return Stopped;
        }
        catch (OperationCanceledException) when (deadline.IsCancellationRequested)
        {
            leases.Fail(lease, $"The run took longer than the limit of {NumberText.Duration(options.RunTime.TotalSeconds)}. Make it smaller, or start the server with a higher --run-seconds.");
        }
        catch (InputException fault)
        {
            leases.Fail(lease, fault.Message);
        }
        catch (Exception fault)
        {
            LogCrash(fault, lease.Run.Id);
            leases.Fail(lease, $"An unexpected error ended the run: {fault.Message} The server's log has the details.");
        }

        return "failed";
    }

    [LoggerMessage(LogLevel.Error, "Run {RunId} ended with an unexpected error.")]
    private partial void LogCrash(Exception cause, string runId);
}
