using System.Diagnostics.Metrics;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Logging;
using StorageLab.Runs.Model;

namespace StorageLab.Runs.Queue;

/// <summary>The metrics for an operator: the length of the queue, and each attempt's time and outcome.</summary>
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
            () => CountActiveRuns(databases),
            "{run}",
            "The runs that are queued or running."
        );
    }

    internal void RecordAttempt(Run run, string outcome, TimeSpan duration)
    {
        durations.Record(duration.TotalSeconds, new("experiment", run.Experiment), new("outcome", outcome));
        LogEnded(logger, run.Id, run.Experiment, outcome, duration.TotalSeconds);
    }

    private static List<Measurement<int>> CountActiveRuns(IDbContextFactory<StorageLabDb> databases)
    {
        using var db = databases.CreateDbContext();
        return [CountRuns(db, RunStatus.Queued), CountRuns(db, RunStatus.Running)];
    }

    private static Measurement<int> CountRuns(StorageLabDb db, RunStatus status)
    {
        var count = db.Runs.Count(run => run.Status == status);
        var tag = KeyValuePair.Create<string, object?>("status", status.ToString().ToLowerInvariant());
        return new Measurement<int>(count, tag);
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
