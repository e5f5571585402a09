using Microsoft.EntityFrameworkCore;
using StorageLab.Core.Results;
using StorageLab.Runs.Finding;
using StorageLab.Runs.Model;

namespace StorageLab.Runs;

public sealed record RunFilter
{
    public string? Experiment { get; init; }

    public RunStatus? Status { get; init; }

    public string? DatasetId { get; init; }

    /// <summary>Words, tags and comparisons, as in the search box. Archived runs are left out unless it asks for them.</summary>
    public string? Query { get; init; }

    /// <summary>A parameter or a metric, with a minus in front for the highest first. Runs without it come last. Null for the newest first.</summary>
    public string? Sort { get; init; }
}

public sealed record RunList(IReadOnlyList<Run> Runs, int Total);

/// <summary>Reads runs and their results.</summary>
public sealed class RunStore(IDbContextFactory<StorageLabDb> databases, DataFolder folder)
{
    public Run? Find(string id)
    {
        using var db = databases.CreateDbContext();
        return db.Runs.Include(run => run.Inputs).FirstOrDefault(run => run.Id == id);
    }

    /// <summary>Null unless the run had succeeded when it was read.</summary>
    public Result? ResultOf(Run run)
    {
        if (run.Status != RunStatus.Succeeded)
        {
            return null;
        }

        using var db = databases.CreateDbContext();
        return Result.FromJson(
            db.Results.Where(result => result.RunNumber == run.Number).Select(result => result.Json).Single()
        );
    }

    /// <summary>Where one of a result's files is kept; null if the result lists no such file, or it is gone.</summary>
    public string? FilePath(Run run, string name) =>
        ResultOf(run)?.Files.FirstOrDefault(file => file.Name == name) is { } listed
        && Path.Combine(folder.ResultFiles(run.Id, run.Owner!), listed.Name) is var path
        && File.Exists(path)
            ? path
            : null;

    /// <summary>With their values, in the order of the ids. An unknown id is passed over.</summary>
    public List<Run> FindAll(IReadOnlyList<string> ids)
    {
        using var db = databases.CreateDbContext();
        return
        [
            .. ids.Join(
                Whole(db).Where(run => EF.Parameter(ids).Contains(run.Id)),
                id => id,
                run => run.Id,
                (_, run) => run
            ),
        ];
    }

    /// <summary>With their values.</summary>
    /// <exception cref="Core.InputException">The query or the sort cannot be understood.</exception>
    public RunList List(RunFilter filter, int skip, int take)
    {
        using var db = databases.CreateDbContext();
        var runs = RunQuery
            .Apply(db, db.Runs, filter.Query ?? "")
            .Where(run => filter.Experiment == null || run.Experiment == filter.Experiment)
            .Where(run => filter.Status == null || run.Status == filter.Status)
            .Where(run => filter.DatasetId == null || run.Inputs.Any(input => input.DatasetId == filter.DatasetId));
        var numbers = string.IsNullOrEmpty(filter.Sort)
            ? Newest(runs, skip, take)
            : Sorted(db, runs, filter.Sort, skip, take);
        return new RunList(
            [
                .. numbers.Join(
                    Whole(db).Where(run => numbers.Contains(run.Number)),
                    number => number,
                    run => run.Number,
                    (_, run) => run
                ),
            ],
            runs.Count()
        );
    }

    public int QueuedAheadOf(Run run)
    {
        using var db = databases.CreateDbContext();
        return db.Runs.Count(other =>
            other.Status == RunStatus.Queued && other.IsBatch == run.IsBatch && other.Number < run.Number
        );
    }

    private static IQueryable<Run> Whole(StorageLabDb db) =>
        db.Runs.Include(run => run.Inputs).Include(run => run.Values).AsSplitQuery();

    private static List<long> Newest(IQueryable<Run> runs, int skip, int take) =>
        [.. runs.OrderByDescending(run => run.Number).Select(run => run.Number).Skip(skip).Take(take)];

    // The index on values gives the order, so a page costs little more than its own rows. The runs without the value follow in a query of their own.
    private static List<long> Sorted(StorageLabDb db, IQueryable<Run> runs, string sort, int skip, int take)
    {
        var key = RunQuery.KeysOf(db, sort.TrimStart('-'))[0];
        var values = db.Values.Where(value => value.Key == key && runs.Any(run => run.Number == value.RunNumber));
        var ordered =
            sort[0] == '-'
                ? values
                    .OrderByDescending(value => value.Number)
                    .ThenByDescending(value => value.Text)
                    .ThenByDescending(value => value.RunNumber)
                : values.OrderBy(value => value.Number).ThenBy(value => value.Text).ThenBy(value => value.RunNumber);
        var numbers = ordered.Select(value => value.RunNumber).Skip(skip).Take(take).ToList();
        return numbers.Count == take
            ? numbers
            :
            [
                .. numbers,
                .. Newest(
                    runs.Where(run => !run.Values.Any(value => value.Key == key)),
                    numbers.Count > 0 ? 0 : skip - values.Count(),
                    take - numbers.Count
                ),
            ];
    }
}
