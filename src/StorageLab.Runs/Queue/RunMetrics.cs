using System.Diagnostics.Metrics;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Logging;
using StorageLab.Runs.Model;

namespace StorageLab.Runs.Queue;

/// <summary>What an operator watches: the length of the queue, and each attempt's time and outcome.</summary>
public sealed partial class RunMetrics
{
    public const string MeterName = "StorageLab";

    private readonly Histogram<double> durations;
    private readonly ILogger logger;

    public RunMetrics(IMeterFactory meters, IDbContextFactory<StorageLabDb> databases, ILogger<RunMetrics> logger)
    {
        var meter = meters.Create(MeterName);
        this.logger = logger;
        durations = meter.CreateHistogram<double>(
            "storagelab.attempt.duration",
            "s",
            "How long attempts at runs took."
        );
        meter.CreateObservableGauge(
            "storagelab.runs",
            () => Active(databases),
            "{run}",
            "The runs that are queued or running."
        );
    }

    internal void Ended(Run run, string outcome, TimeSpan took)
    {
        durations.Record(took.TotalSeconds, new("experiment", run.Experiment), new("outcome", outcome));
        LogEnded(logger, run.Id, run.Experiment, outcome, took.TotalSeconds);
    }

    private static List<Measurement<int>> Active(IDbContextFactory<StorageLabDb> databases)
    {
        using var db = databases.CreateDbContext();
        Measurement<int> Count(RunStatus status) =>
            new(
                db.Runs.Count(run => run.Status == status),
                KeyValuePair.Create<string, object?>("status", status.ToString().ToLowerInvariant())
            );
        return [Count(RunStatus.Queued), Count(RunStatus.Running)];
    }

    [LoggerMessage(LogLevel.Information, "Run {RunId} of {Experiment}: {Outcome} after {Seconds} s.")]
    private static partial void LogEnded(
        ILogger logger,
        string runId,
        string experiment,
        string outcome,
        double seconds
    );
}
