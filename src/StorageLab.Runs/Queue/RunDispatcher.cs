using Microsoft.EntityFrameworkCore;
using StorageLab.Core;
using StorageLab.Core.Text;
using StorageLab.Experiments;
using StorageLab.Runs.Datasets;
using StorageLab.Runs.Model;

namespace StorageLab.Runs.Queue;

/// <summary>What users do to the queue: submit and cancel.</summary>
public sealed partial class RunDispatcher(
    IDbContextFactory<StorageLabDb> databases,
    ExperimentCatalogue experiments,
    DatasetStore datasets,
    JobQueues queues,
    QueueOptions options,
    TimeProvider clock
)
{
    public const int MaxNameCharacters = 200;

    /// <exception cref="InputException">The run could not succeed, and is not queued.</exception>
    public Run Submit(
        string experimentId,
        IReadOnlyDictionary<string, string> parameters,
        string? name = null,
        string? submittedBy = null
    ) => Enqueue(Prepare(experimentId, parameters, name, submittedBy, isBatch: false));

    /// <summary>Ends a queued or running run at once; its worker finds out at the next heartbeat. False if it had already ended.</summary>
    public bool Cancel(string id)
    {
        using var db = databases.CreateDbContext();
        return Cancel(db.Runs.Where(run => run.Id == id), clock) == 1;
    }

    internal static int Cancel(IQueryable<Run> runs, TimeProvider clock)
    {
        var now = clock.GetUtcNow().UtcDateTime;
        return runs.Where(run => run.Status == RunStatus.Queued || run.Status == RunStatus.Running)
            .ExecuteUpdate(set =>
                set.SetProperty(run => run.Status, RunStatus.Cancelled).SetProperty(run => run.FinishedAt, now)
            );
    }

    /// <exception cref="InputException">Too many runs would be waiting.</exception>
    internal static void RequireRoom(StorageLabDb db, QueueOptions options, int added)
    {
        if (
            added > 0
            && db.Runs.Count(run => run.Status == RunStatus.Queued) is var queued
            && queued + added > options.MaxQueued
        )
        {
            throw new InputException(
                $"At most {NumberText.Count(options.MaxQueued, "run")} may wait, and {NumberText.Plain(queued)} do. Let some end, or cancel a sweep."
            );
        }
    }

    internal Run Prepare(
        string experimentId,
        IReadOnlyDictionary<string, string> parameters,
        string? name,
        string? submittedBy,
        bool isBatch
    )
    {
        var arguments = ExperimentRunner.Bind(experiments.Get(experimentId), parameters, datasets);
        return new RunFactory(datasets, clock, submittedBy).Create(
            experimentId,
            arguments.ToJson(),
            arguments.Files.Keys,
            name,
            isBatch
        );
    }

    internal Run Enqueue(Run run)
    {
        using var db = databases.CreateDbContext();
        RequireRoom(db, options, 1);
        db.Add(run);
        db.SaveChanges();
        if (run.IsBatch)
        {
            queues.WakeSweeper();
        }
        else
        {
            queues.TryAdd(run.Id, isBatch: false);
        }

        return run;
    }
}
