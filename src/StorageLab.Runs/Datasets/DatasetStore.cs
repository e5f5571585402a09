using System.Text.Json;
using Microsoft.EntityFrameworkCore;
using StorageLab.Core;
using StorageLab.Core.Results;
using StorageLab.Experiments.Samples;
using StorageLab.Runs.Model;

namespace StorageLab.Runs.Datasets;

/// <summary>The server's datasets. They are resolved by id alone, so no request can name a path.</summary>
public sealed class DatasetStore(
    IDbContextFactory<StorageLabDb> databases,
    ContentStore contents,
    DataFolder folder,
    TimeProvider clock
) : IDatasetResolver
{
    private const int MaxNameCharacters = 200;

    // About a second of reading, so that the answer to a huge upload is not held up; and far less while a user tries out columns.
    private const long PreviewRecords = 3_000_000;
    private const long TrialRecords = 5000;

    /// <summary>Stores a file. Content that is already there keeps its id and its first name.</summary>
    /// <exception cref="InputException">The content is empty or too large.</exception>
    public async Task<(Dataset Dataset, bool IsNew)> AddAsync(
        string? name,
        Stream content,
        CancellationToken cancellation
    )
    {
        var (sha256, bytes) = await contents.AddAsync(content, cancellation);
        return Add(
            new Dataset
            {
                Id = sha256,
                Name = DisplayName(name),
                Sha256 = sha256,
                Bytes = bytes,
                CreatedAt = clock.GetUtcNow().UtcDateTime,
            },
            cancellation
        );
    }

    public Dataset? Find(string id)
    {
        using var db = databases.CreateDbContext();
        return db.Datasets.FirstOrDefault(dataset => dataset.Id == id);
    }

    /// <summary>Uploads, the newest first, then samples.</summary>
    public IReadOnlyList<Dataset> List()
    {
        using var db = databases.CreateDbContext();
        return [.. db.Datasets.OrderBy(dataset => dataset.IsSample).ThenByDescending(dataset => dataset.CreatedAt)];
    }

    /// <summary>Looks at the file again if another version made the preview, since this one may read more.</summary>
    public DatasetPreview Preview(Dataset dataset)
    {
        if (dataset.InspectedBy != ProductVersion.Current && File.Exists(folder.Content(dataset.Sha256)))
        {
            SaveColumns(dataset, dataset.Columns);
        }

        return JsonSerializer.Deserialize<DatasetPreview>(dataset.PreviewJson, Result.JsonOptions)!;
    }

    /// <summary>How the start of the file would read with these column names. Nothing is saved.</summary>
    public DatasetPreview TryColumns(Dataset dataset, string columns) =>
        DatasetInspector.Inspect(FileOf(folder, dataset, columns), TrialRecords, CancellationToken.None).Preview;

    /// <summary>Keeps column names with a dataset, or for null forgets them. Runs that exist have recorded their own, and do not change.</summary>
    public void SaveColumns(Dataset dataset, string? columns)
    {
        dataset.Columns = columns;
        Inspect(dataset, CancellationToken.None);
        using var db = databases.CreateDbContext();
        db.Update(dataset);
        db.SaveChanges();
    }

    public InputFile Resolve(string reference) => Resolve(folder, reference, Find(reference));

    internal static InputFile Resolve(DataFolder folder, string reference, Dataset? found)
    {
        var dataset = found
            ?? throw new InputException(
                $"There is no dataset with the id {InputException.Quote(reference)}. Upload the file, and give the id that it gets."
            );
        return File.Exists(folder.Content(dataset.Sha256))
            ? FileOf(folder, dataset, dataset.Columns)
            : throw new InputException(
                $"The content of {InputException.Quote(dataset.Name)} is missing from the data folder. Upload the file again."
            );
    }

    internal async Task InstallSamplesAsync(CancellationToken cancellation)
    {
        foreach (
            var sample in SampleCatalogue
                .All.Reverse()
                .Where(sample => Find(sample.Id) is not { } known || !File.Exists(folder.Content(known.Sha256)))
        )
        {
            await using var content = sample.File.Open();
            var (sha256, bytes) = await contents.AddAsync(content, cancellation);
            Add(
                new Dataset
                {
                    Id = sample.Id,
                    Name = sample.File.Name,
                    Sha256 = sha256,
                    Bytes = bytes,
                    CreatedAt = clock.GetUtcNow().UtcDateTime,
                    IsSample = true,
                },
                cancellation
            );
        }
    }

    private static string DisplayName(string? name)
    {
        var last = (name ?? "").Split('/', '\\')[^1];
        var shown = string.Concat(
                last.EnumerateRunes().Where(rune => !System.Text.Rune.IsControl(rune)).Take(MaxNameCharacters)
            )
            .Trim();
        return shown.Length > 0 ? shown : "unnamed";
    }

    private static InputFile FileOf(DataFolder folder, Dataset dataset, string? columns) =>
        InputFile.FromPath(folder.Content(dataset.Sha256), dataset.Name) with
        {
            IsSample = dataset.IsSample,
            Settings = columns is null
                ? []
                : new Dictionary<string, string> { [Traces.TraceOptions.ColumnsSetting] = columns },
        };

    private void Inspect(Dataset dataset, CancellationToken cancellation)
    {
        (dataset.Kind, dataset.Format, var preview) = DatasetInspector.Inspect(
            FileOf(folder, dataset, dataset.Columns),
            PreviewRecords,
            cancellation
        );
        dataset.PreviewJson = JsonSerializer.Serialize(preview, Result.JsonOptions);
        dataset.InspectedBy = ProductVersion.Current;
    }

    private (Dataset Dataset, bool IsNew) Add(Dataset dataset, CancellationToken cancellation)
    {
        if (Find(dataset.Id) is { } known)
        {
            return (known, false);
        }

        Inspect(dataset, cancellation);
        try
        {
            using var db = databases.CreateDbContext();
            db.Add(dataset);
            db.SaveChanges();
            return (dataset, true);
        }
        catch (DbUpdateException) when (Find(dataset.Id) is { } uploadedMeanwhile)
        {
            return (uploadedMeanwhile, false);
        }
    }
}
