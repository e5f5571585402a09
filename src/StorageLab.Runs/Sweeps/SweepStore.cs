using Microsoft.EntityFrameworkCore;
using StorageLab.Core.Sweeps;
using StorageLab.Runs.Model;

namespace StorageLab.Runs.Sweeps;

/// <summary>How many of a sweep's runs are in each state. The reused are among the succeeded.</summary>
public sealed record SweepProgress(int Queued, int Running, int Succeeded, int Failed, int Cancelled, int Reused)
{
    public int Total => Queued + Running + Succeeded + Failed + Cancelled;

    public RunStatus Status =>
        Queued == Total ? RunStatus.Queued
        : Queued + Running > 0 ? RunStatus.Running
        : Failed > 0 ? RunStatus.Failed
        : Cancelled > 0 ? RunStatus.Cancelled
        : RunStatus.Succeeded;
}

public sealed record SweepMember(
    int Variant,
    int Replication,
    string RunId,
    long RunNumber,
    RunStatus Status,
    bool IsReused,
    string? Error,
    IReadOnlyList<string> Warnings,
    string? Version,
    bool IsImported
);

/// <summary>Reads sweeps, without loading their runs' results.</summary>
public sealed class SweepStore(
    IDbContextFactory<StorageLabDb> databases,
    RunStore runs,
    Experiments.ExperimentCatalogue experiments
)
{
    public Sweep? Find(string id) => Read(db => db.Sweeps.FirstOrDefault(sweep => sweep.Id == id));

    /// <summary>The newest first.</summary>
    public List<Sweep> List(int skip, int take) =>
        Read(db => db.Sweeps.OrderByDescending(sweep => sweep.Number).Skip(skip).Take(take).ToList());

    public List<Sweep> Holding(Run run) =>
        Read(db =>
            db.Sweeps.Where(sweep => sweep.Members.Any(member => member.RunNumber == run.Number))
                .OrderBy(sweep => sweep.Number)
                .ToList()
        );

    public SweepProgress Progress(Sweep sweep)
    {
        var counts = Read(db =>
            Of(db, sweep)
                .GroupBy(member => new { member.Run!.Status, member.IsReused })
                .Select(group => new { group.Key, Count = group.Count() })
                .ToList()
        );
        int Count(RunStatus status) => counts.Where(it => it.Key.Status == status).Sum(it => it.Count);
        return new(
            Count(RunStatus.Queued),
            Count(RunStatus.Running),
            Count(RunStatus.Succeeded),
            Count(RunStatus.Failed),
            Count(RunStatus.Cancelled),
            counts.Where(it => it.Key.IsReused).Sum(it => it.Count)
        );
    }

    public List<SweepMember> Members(Sweep sweep) =>
        Read(db =>
            Of(db, sweep)
                .OrderBy(member => member.Variant)
                .ThenBy(member => member.Replication)
                .Select(it => new SweepMember(
                    it.Variant,
                    it.Replication,
                    it.Run!.Id,
                    it.RunNumber,
                    it.Run.Status,
                    it.IsReused,
                    it.Run.Error,
                    Run.ReadWarnings(it.Run.WarningsJson),
                    it.Run.Version,
                    it.Run.ImportedAt != null
                ))
                .ToList()
        );

    /// <summary>The metrics that any of its runs has, in the order of one run's page.</summary>
    public List<string> Metrics(Sweep sweep)
    {
        var keys = Read(db =>
            Of(db, sweep).SelectMany(member => member.Run!.Values).Select(value => value.Key).Distinct().ToList()
        );
        var first = Read(db =>
            Of(db, sweep)
                .Where(member => member.Run!.Status == RunStatus.Succeeded)
                .OrderBy(member => member.Variant)
                .ThenBy(member => member.Replication)
                .Select(member => member.Run)
                .FirstOrDefault()
        );
        var order = first is null
            ? []
            : runs.ResultOf(first)!.Metrics.OrderBy(metric => !metric.Value.Headline).Select(metric => metric.Key);
        var names = keys.Where(key => key.StartsWith(RunValue.MetricPrefix, StringComparison.Ordinal))
            .Select(key => key[RunValue.MetricPrefix.Length..])
            .Order(StringComparer.Ordinal)
            .ToList();
        return [.. order.Intersect(names).Union(names)];
    }

    public SweepAnalysis Analyse(Sweep sweep, string metric, string? goal)
    {
        var seeksHighest = experiments.Find(sweep.Experiment)?.Definition.SeeksHighest(metric, goal) ?? goal == "max";
        var key = RunValue.MetricPrefix + metric;
        var rows = Read(db =>
            Of(db, sweep)
                .Join(
                    db.Values.Where(value => value.Key == key),
                    member => member.RunNumber,
                    value => value.RunNumber,
                    (member, value) =>
                        new
                        {
                            member.Variant,
                            member.Replication,
                            value.Number,
                            value.Unit,
                        }
                )
                .ToList()
        );
        return new SweepAnalysis(
            sweep.ReadGrid(),
            metric,
            rows.FirstOrDefault()?.Unit ?? "",
            rows.Select(row => new SweepSample(row.Variant, row.Replication, row.Number!.Value)),
            seeksHighest
        );
    }

    private static IQueryable<SweepRun> Of(StorageLabDb db, Sweep sweep) =>
        db.Members.Where(member => member.SweepNumber == sweep.Number);

    private T Read<T>(Func<StorageLabDb, T> read)
    {
        using var db = databases.CreateDbContext();
        return read(db);
    }
}
