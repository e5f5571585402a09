using System.IO.Compression;
using System.Text.Json;
using Microsoft.EntityFrameworkCore;
using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Core.Results;
using StorageLab.Runs.Datasets;
using StorageLab.Runs.Finding;
using StorageLab.Runs.Model;
using StorageLab.Runs.Queue;

namespace StorageLab.Runs.Bundles;

/// <param name="RunIds">All of the bundle's. They keep their ids.</param>
/// <param name="Added">How many of them were not here already.</param>
/// <param name="SweepId">Null for a bundle of separate runs.</param>
public sealed record Imported(IReadOnlyList<string> RunIds, int Added, string? SweepId);

/// <summary>Adds a bundle's runs, all or none. A run that is here already stays as it is.</summary>
public sealed class BundleImporter(
    IDbContextFactory<StorageLabDb> databases,
    DatasetStore datasets,
    DataFolder folder,
    TimeProvider clock
)
{
    /// <exception cref="InputException">It is no sound bundle.</exception>
    public async Task<Imported> ImportAsync(Stream content, string? importedBy, CancellationToken cancellation)
    {
        await using var copy = folder.CreateScratch();
        await content.CopyToAsync(copy, cancellation);
        try
        {
            await using var zip = Open(copy);
            var file = new BundleFile(zip);
            return Store(file, await AddDatasetsAsync(file, cancellation), importedBy);
        }
        catch (Exception cause) when (cause is InvalidDataException or JsonException or NotSupportedException)
        {
            throw new InputException(
                $"This is not a sound StorageLab bundle, and no run was imported. {cause.Message}",
                cause
            );
        }
    }

    private static ZipArchive Open(Stream content)
    {
        try
        {
            return new ZipArchive(content, ZipArchiveMode.Read, leaveOpen: true);
        }
        catch (InvalidDataException cause)
        {
            throw new InvalidDataException("It is no zip archive, or its end is cut off.", cause);
        }
    }

    // Returns the id here of each content, by its hash. A sample serves only if it is the same here.
    private async Task<Dictionary<string, string>> AddDatasetsAsync(BundleFile file, CancellationToken cancellation)
    {
        var ids = datasets
            .List()
            .Where(dataset => dataset.IsSample)
            .ToDictionary(dataset => dataset.Sha256, dataset => dataset.Id);
        foreach (
            var input in file
                .List.Runs.SelectMany(run => run.Datasets)
                .Where(input => ids.TryAdd(input.Sha256, input.Sha256) && file.Has(Bundle.DatasetPath(input.Sha256)))
        )
        {
            await using var content = file.Open(Bundle.DatasetPath(input.Sha256));
            await datasets.AddAsync(input.Name, content, cancellation);
        }

        return ids;
    }

    private Imported Store(BundleFile file, Dictionary<string, string> datasetIds, string? importedBy)
    {
        using var db = databases.CreateDbContext();
        var ids = file.List.Runs.Select(run => run.Id).ToList();
        var here = db.Runs.Where(run => EF.Parameter(ids).Contains(run.Id));
        var known = here.Select(run => run.Id).ToHashSet();

        // The files come first, so that the database is not locked while they are unpacked.
        var fresh = file
            .List.Runs.Where(run => !known.Contains(run.Id))
            .Select(run => (Bundled: run, Run: Unpack(file, run, datasetIds, importedBy)))
            .ToList();
        using var transaction = db.BeginExclusive();
        known = [.. here.Select(run => run.Id)];
        fresh.RemoveAll(it => known.Contains(it.Run.Id));
        db.AddRange(fresh.Select(it => it.Run));
        db.SaveChanges();
        foreach (var (bundled, run) in fresh.Where(it => it.Run.Status == RunStatus.Succeeded))
        {
            db.ChangeTracker.Clear();
            db.Add(new RunResult { RunNumber = run.Number, Json = file.ResultOf(bundled)!.ToJson() });
            db.SaveChanges();
        }

        if (file.List.Sweep is { } it && !db.Sweeps.Any(sweep => sweep.Id == it.Id))
        {
            db.Add(SweepOf(it, here.ToDictionary(run => run.Id, run => run.Number), importedBy));
            db.SaveChanges();
        }

        transaction.Commit();
        return new Imported(ids, fresh.Count, file.List.Sweep?.Id);
    }

    private static Sweep SweepOf(BundledSweep it, Dictionary<string, long> numbers, string? importedBy) =>
        new()
        {
            Id = it.Id,
            Experiment = it.Experiment,
            Name = RunFactory.Name(it.Name),
            SubmittedBy = importedBy,
            GivenJson = JsonSerializer.Serialize(it.Given),
            GridJson = JsonSerializer.Serialize(it.Grid, Result.JsonOptions),
            CreatedAt = it.CreatedAt,
            Members =
            [
                .. it.Members.Select(member => new SweepRun
                {
                    Variant = member.Variant,
                    Replication = member.Replication,
                    RunNumber = numbers[member.RunId],
                    IsReused = member.IsReused,
                }),
            ],
        };

    private Run Unpack(BundleFile file, BundledRun it, Dictionary<string, string> datasetIds, string? importedBy)
    {
        var result = file.ResultOf(it);
        var owner = Guid.NewGuid().ToString("N");
        foreach (var input in it.Datasets)
        {
            it.Parameters[input.Parameter] = datasetIds[input.Sha256];
        }

        var run = new Run
        {
            Id = it.Id,
            Experiment = it.Experiment,
            ParametersJson = it.Parameters.ToJsonString(Result.JsonOptions),
            Inputs =
            [
                .. it.Datasets.Select(input => new RunInput
                {
                    Parameter = input.Parameter,
                    DatasetId = ParameterText.From(it.Parameters[input.Parameter]),
                    Name = input.Name,
                    Sha256 = input.Sha256,
                }),
            ],
            Status = it.Status,
            Error = it.Error,
            Version = it.Version,
            CreatedAt = it.CreatedAt,
            StartedAt = it.StartedAt,
            FinishedAt = it.FinishedAt,
            Attempts = it.Attempts,
            Progress = result is null ? 0 : 1,
            Owner = owner,
            SubmittedBy = importedBy,
            ImportedAt = clock.GetUtcNow().UtcDateTime,
        };
        RunEditor.Apply(run, new RunEdit(it.Name, it.Notes, it.Tags));
        foreach (var listed in (result?.Files ?? []).Where(listed => file.Has(Bundle.FilePath(it.Id, listed.Name))))
        {
            using var content = file.Open(Bundle.FilePath(it.Id, listed.Name));
            (listed with { Write = content.CopyTo }).SaveIn(folder.ResultFiles(it.Id, owner));
        }

        return RunIndex.Complete(run, result);
    }
}
