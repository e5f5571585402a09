using Microsoft.EntityFrameworkCore;
using StorageLab.Core;
using StorageLab.Core.Text;
using StorageLab.Runs.Model;

namespace StorageLab.Runs.Datasets;

/// <summary>Deletes uploads. The runs that used one keep their results, and can be repeated once the same file is uploaded again.</summary>
public sealed class DatasetRemover(IDbContextFactory<StorageLabDb> databases, DataFolder folder)
{
    /// <summary>What deleting would mean for runs, archived ones too; null if none uses it.</summary>
    public string? Warning(Dataset dataset)
    {
        using var db = databases.CreateDbContext();
        return Using(db, dataset).Count() is > 0 and var count
            ? $"It is used by {NumberText.Count(count, "run")}. Results stay, but no run can be repeated or bundled with its data until the same file is uploaded again."
            : null;
    }

    /// <exception cref="InputException">It is a sample, or a run that has not ended needs it.</exception>
    public void Delete(Dataset dataset)
    {
        using var db = databases.CreateDbContext();
        using var transaction = db.BeginExclusive();
        if (
            dataset.IsSample
            || Using(db, dataset).Any(run => run.Status == RunStatus.Queued || run.Status == RunStatus.Running)
        )
        {
            throw new InputException(
                dataset.IsSample
                    ? "A sample cannot be deleted."
                    : "A run that has not ended needs this dataset. Cancel it, or wait."
            );
        }

        db.Datasets.Where(other => other.Id == dataset.Id).ExecuteDelete();
        var isShared = db.Datasets.Any(other => other.Sha256 == dataset.Sha256);
        transaction.Commit();
        if (!isShared && File.Exists(folder.Content(dataset.Sha256)))
        {
            File.Delete(folder.Content(dataset.Sha256));
        }
    }

    private static IQueryable<Run> Using(StorageLabDb db, Dataset dataset) =>
        db.Runs.Where(run => run.Inputs.Any(input => input.DatasetId == dataset.Id));
}
