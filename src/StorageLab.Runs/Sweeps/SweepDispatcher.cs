using System.Text.Json;
using Microsoft.EntityFrameworkCore;
using StorageLab.Core;
using StorageLab.Core.Results;
using StorageLab.Core.Sweeps;
using StorageLab.Experiments;
using StorageLab.Runs.Datasets;
using StorageLab.Runs.Model;
using StorageLab.Runs.Queue;

namespace StorageLab.Runs.Sweeps;

/// <summary>Submits, cancels and retries sweeps. Each is one transaction, and leaves it to the sweeper to make the jobs.</summary>
public sealed class SweepDispatcher(
    IDbContextFactory<StorageLabDb> databases,
    ExperimentCatalogue experiments,
    DatasetStore datasets,
    JobQueues queues,
    QueueOptions options,
    TimeProvider clock
)
{
    /// <exception cref="InputException">One of the runs could not succeed, and none is queued.</exception>
    public Sweep Submit(
        string experimentId,
        IReadOnlyDictionary<string, string> parameters,
        int replications = 1,
        string? name = null,
        string? submittedBy = null
    )
    {
        var plan = SweepPlan.Create(experiments.Get(experimentId), parameters, replications, datasets);
        var factory = new RunFactory(datasets, clock, submittedBy);
        var sweep = new Sweep
        {
            Id = RunFactory.NewId(),
            Experiment = experimentId,
            Name = RunFactory.Name(name),
            SubmittedBy = submittedBy,
            GivenJson = JsonSerializer.Serialize(parameters),
            GridJson = JsonSerializer.Serialize(plan.Grid, Result.JsonOptions),
            CreatedAt = factory.Now,
            Members =
            [
                .. plan.Runs.Select(run => new SweepRun
                {
                    Variant = run.Variant,
                    Replication = run.Replication,
                    Run = factory.Create(
                        experimentId,
                        run.Parameters,
                        run.DatasetParameters,
                        NameOf(plan.Grid, run, name),
                        isBatch: true
                    ),
                }),
            ],
        };
        using var db = databases.CreateDbContext();
        var fresh = Reuse(db, sweep.Members);
        RunDispatcher.RequireRoom(db, options, fresh.Count);
        db.AddRange(fresh);
        db.Add(sweep);
        db.SaveChanges();
        queues.WakeSweeper();
        return sweep;
    }

    /// <summary>Returns how many runs it ended.</summary>
    public int Cancel(Sweep sweep)
    {
        using var db = databases.CreateDbContext();
        return RunDispatcher.Cancel(
            db.Runs.Where(run =>
                db.Members.Any(member => member.SweepNumber == sweep.Number && member.RunNumber == run.Number)
            ),
            clock
        );
    }

    /// <summary>Puts new runs in the places of the failed and the cancelled, which stay in the list of runs. Returns how many.</summary>
    /// <exception cref="InputException">A dataset has been deleted.</exception>
    public int Retry(Sweep sweep, string? submittedBy = null)
    {
        using var db = databases.CreateDbContext();
        using var transaction = db.BeginExclusive();
        var factory = new RunFactory(datasets, clock, submittedBy);
        var ended = db.Members.Where(member =>
            member.SweepNumber == sweep.Number
            && (member.Run!.Status == RunStatus.Failed || member.Run.Status == RunStatus.Cancelled)
        );
        var members = ended
            .Include(member => member.Run!.Inputs)
            .OrderBy(member => member.RunNumber)
            .AsEnumerable()
            .Select(old => new SweepRun
            {
                SweepNumber = sweep.Number,
                Variant = old.Variant,
                Replication = old.Replication,
                Run = factory.Create(
                    sweep.Experiment,
                    old.Run!.ReadParameters(),
                    old.Run.Inputs.Select(input => input.Parameter),
                    old.Run.Name,
                    isBatch: true
                ),
            })
            .ToList();
        ended.ExecuteDelete();
        var fresh = Reuse(db, members);
        RunDispatcher.RequireRoom(db, options, fresh.Count);
        db.AddRange(fresh);
        db.AddRange(members);
        db.SaveChanges();
        transaction.Commit();
        queues.WakeSweeper();
        return members.Count;
    }

    private static string? NameOf(SweepGrid grid, PlannedRun run, string? sweep)
    {
        var name =
            grid.Axes.Count == 0 ? sweep
            : string.IsNullOrWhiteSpace(sweep) ? grid.Describe(run.Variant)
            : $"{grid.Describe(run.Variant)} ({sweep.Trim()})";
        return name?.Length > RunDispatcher.MaxNameCharacters ? sweep : name;
    }

    // Returns the runs that must still be made. An imported result is someone else's word, and an archived one was put aside, so neither is reused.
    private static List<Run> Reuse(StorageLabDb db, List<SweepRun> members)
    {
        var prints = members.ConvertAll(member => member.Run!.Fingerprint);
        var finished = db
            .Runs.Where(run => EF.Parameter(prints).Contains(run.Fingerprint))
            .Where(run =>
                run.Status == RunStatus.Succeeded
                && run.Version == ProductVersion.Current
                && run.ImportedAt == null
                && !run.IsArchived
            )
            .Select(run => new { run.Fingerprint, run.Number })
            .AsEnumerable()
            .ToLookup(run => run.Fingerprint, run => run.Number);
        foreach (var member in members.Where(member => finished.Contains(member.Run!.Fingerprint)))
        {
            (member.RunNumber, member.Run, member.IsReused) = (finished[member.Run!.Fingerprint].Min(), null, true);
        }

        return [.. members.Select(member => member.Run).OfType<Run>()];
    }
}
