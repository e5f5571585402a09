using StorageLab.Runs.Model;

namespace StorageLab.Runs.Datasets;

/// <summary>Turns a run's output files into datasets, so that other runs can read them.</summary>
public sealed class RunOutputs(RunStore runs, DatasetStore datasets)
{
    /// <summary>Adds one of a run's files as a dataset. Returns null if there is no such run or file.</summary>
    public async Task<Dataset?> KeepAsDatasetAsync(string runId, string name, CancellationToken cancellation)
    {
        if (runs.Find(runId) is not { } run || runs.FilePath(run, name) is not { } path)
        {
            return null;
        }

        await using var content = File.OpenRead(path);
        var (dataset, _) = await datasets.AddAsync($"run-{run.Number}-{name}", content, cancellation);
        return dataset;
    }
}
