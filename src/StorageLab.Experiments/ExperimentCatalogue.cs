using StorageLab.Core;

namespace StorageLab.Experiments;

public sealed class ExperimentCatalogue(IEnumerable<IExperiment> experiments)
{
    /// <summary>Every experiment in this assembly.</summary>
    public static ExperimentCatalogue BuiltIn { get; } =
        new(Discovery.Instances<IExperiment>(typeof(ExperimentCatalogue).Assembly));

    public IReadOnlyList<IExperiment> All { get; } =
    [
        .. experiments
            .OrderBy(e => e.Definition.Topic, StringComparer.Ordinal)
            .ThenBy(e => e.Definition.Id, StringComparer.Ordinal),
    ];

    public IExperiment? Find(string? id) => All.FirstOrDefault(experiment => experiment.Definition.Id == id);

    /// <exception cref="InputException">There is no such experiment.</exception>
    public IExperiment Get(string id) =>
        Find(id)
        ?? throw new InputException(
            $"There is no experiment {InputException.Quote(id)}. The experiments are {string.Join(", ", All.Select(e => e.Definition.Id))}."
        );
}
