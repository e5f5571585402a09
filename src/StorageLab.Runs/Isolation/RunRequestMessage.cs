using StorageLab.Core;
using StorageLab.Core.Results;
using StorageLab.Experiments;
using StorageLab.Runs.Datasets;
using StorageLab.Runs.Model;

namespace StorageLab.Runs.Isolation;

/// <summary>All that an attempt needs, so that a process without the database can make it. The result's files go to <see cref="Files"/>.</summary>
internal sealed record RunRequestMessage(
    string Experiment,
    Dictionary<string, string> Parameters,
    IReadOnlyList<Dataset> Datasets,
    string DataRoot,
    string Files
) : IDatasetResolver
{
    public Result Execute(ExperimentCatalogue experiments, Action<RunProgress> report, CancellationToken stop)
    {
        var experiment = experiments.Get(Experiment);
        var result = ExperimentRunner.Run(
            experiment,
            ExperimentRunner.Bind(experiment, Parameters, this),
            report,
            stop
        );
        try
        {
            result.Files.ToList().ForEach(file => file.SaveIn(Files));
            return result;
        }
        catch (IOException cause) when (Databases.StorageFault.Of(cause) is { IsFull: true })
        {
            throw new InputException(
                "The server's disk is full, so the result's files could not be stored. Run it again once space has been freed.",
                cause
            );
        }
    }

    public InputFile Resolve(string reference) =>
        DatasetStore.Resolve(
            new DataFolder(DataRoot),
            reference,
            Datasets.FirstOrDefault(dataset => dataset.Id == reference)
        );
}

/// <summary>One line from a run's process. Any but progress ends the run: a result, a fault of the input, too little memory, or an unexpected error.</summary>
internal sealed record RunUpdateMessage(
    RunProgress? Progress = null,
    Result? Result = null,
    string? Fault = null,
    bool IsOutOfMemory = false,
    string? Crash = null
);
