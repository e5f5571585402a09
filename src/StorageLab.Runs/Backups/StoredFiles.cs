using System.Security.Cryptography;
using StorageLab.Core;
using StorageLab.Core.Results;
using StorageLab.Runs.Model;

namespace StorageLab.Runs.Backups;

/// <summary>
/// Copies the datasets and result files that a database names. It reads only the columns that every version of the
/// database has, since taking a backup does not migrate.
/// </summary>
internal static class StoredFiles
{
    /// <summary>Copies the files that the database in <paramref name="listedIn"/> names.</summary>
    /// <exception cref="InputException">A dataset is damaged, or a file would land outside the folder.</exception>
    public static BackupOutcome Copy(DataFolder listedIn, DataFolder from, DataFolder to)
    {
        using var db = StorageLabDb.Open(listedIn);
        var missingDatasets = CopyDatasets(db, from, to);
        var missingResultFiles = CopyResultFiles(db, from, to);
        return new BackupOutcome(db.Runs.Count(), [.. missingDatasets, .. missingResultFiles]);
    }

    /// <summary>Copies the datasets, and returns a description of each one that is missing.</summary>
    private static List<string> CopyDatasets(StorageLabDb db, DataFolder from, DataFolder to)
    {
        var missing = new List<string>();
        foreach (var dataset in db.Datasets.Select(dataset => new { dataset.Name, dataset.Sha256 }))
        {
            if (!TryCopy(from.Content(dataset.Sha256), to.Content(dataset.Sha256), dataset.Sha256))
            {
                missing.Add($"the dataset {dataset.Name}");
            }
        }

        return missing;
    }

    /// <summary>Copies the files of the results, and returns a description of each one that is missing.</summary>
    private static List<string> CopyResultFiles(StorageLabDb db, DataFolder from, DataFolder to)
    {
        var resultsWithFiles = db.Results.Where(result => !result.Json.Contains("\"files\":[]"));
        var runs = resultsWithFiles.Join(
            db.Runs,
            result => result.RunNumber,
            run => run.Number,
            (result, run) =>
                new
                {
                    run.Number,
                    run.Id,
                    run.Owner,
                    result.Json,
                }
        );

        var missing = new List<string>();
        foreach (var run in runs)
        {
            foreach (var file in Result.FromJson(run.Json).Files)
            {
                var source = Path.Combine(from.ResultFiles(run.Id, run.Owner!), file.Name);
                var target = Path.Combine(to.ResultFiles(run.Id, run.Owner!), file.Name);
                RequireInsideResults(to, target);
                if (!TryCopy(source, target))
                {
                    missing.Add($"{file.Name} of run {run.Number}");
                }
            }
        }

        return missing;
    }

    private static void RequireInsideResults(DataFolder folder, string path)
    {
        var results = Path.Combine(folder.Root, "results") + Path.DirectorySeparatorChar;
        if (!Path.GetFullPath(path).StartsWith(results, StringComparison.Ordinal))
        {
            throw new InputException("The database names a file outside the data folder.");
        }
    }

    /// <summary>
    /// Copies a file, and returns false if it is in neither place. Stored files never change, so one that is in both is
    /// simply written again.
    /// </summary>
    private static bool TryCopy(string source, string target, string? sha256 = null)
    {
        if (source == target || !File.Exists(source))
        {
            return File.Exists(target);
        }

        using var content = File.OpenRead(source);
        if (sha256 is not null && Convert.ToHexStringLower(SHA256.HashData(content)) != sha256)
        {
            throw new InputException(
                $"{source} is damaged: it does not match its hash. "
                    + "Upload the dataset again, or delete this file to go on without it."
            );
        }

        content.Position = 0;
        var partial = new ResultFile($"{Path.GetFileName(target)}.partial", "") { Write = content.CopyTo };
        partial.SaveIn(Path.GetDirectoryName(target)!);
        File.Move($"{target}.partial", target, overwrite: true);
        return true;
    }
}
