using System.Security.Cryptography;
using System.Text.Json.Nodes;
using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Core.Results;
using StorageLab.Runs.Datasets;
using StorageLab.Runs.Model;

namespace StorageLab.Runs.Queue;

/// <summary>Makes the rows of new runs, for one submission. It stores nothing.</summary>
internal sealed class RunFactory(DatasetStore datasets, TimeProvider clock, string? submittedBy)
{
    // 32 characters that are hard to mistake for one another; twelve of them make 60 bits.
    private const string IdCharacters = "0123456789abcdefghjkmnpqrstvwxyz";
    private const int IdLength = 12;

    private readonly Dictionary<string, Dataset> known = [];

    public DateTime Now { get; } = clock.GetUtcNow().UtcDateTime;

    public static string NewId() => RandomNumberGenerator.GetString(IdCharacters, IdLength);

    public static bool IsId(string text) => text.Length == IdLength && text.All(IdCharacters.Contains);

    public static string? Name(string? text) =>
        text?.Length > RunDispatcher.MaxNameCharacters
            ? throw new InputException($"The name is longer than {RunDispatcher.MaxNameCharacters} characters.")
        : string.IsNullOrWhiteSpace(text) ? null
        : text.Trim();

    /// <exception cref="InputException">A dataset has been deleted.</exception>
    public Run Create(
        string experiment,
        JsonObject values,
        IEnumerable<string> datasetParameters,
        string? name,
        bool isBatch
    ) =>
        RunIndex.Complete(
            new Run
            {
                Id = NewId(),
                Experiment = experiment,
                Name = Name(name),
                SubmittedBy = submittedBy,
                ParametersJson = values.ToJsonString(Result.JsonOptions),
                CreatedAt = Now,
                EnqueuedAt = isBatch ? Run.NoJob : Now,
                IsBatch = isBatch,
                Inputs =
                [
                    .. datasetParameters.Select(parameter => InputOf(parameter, ParameterText.From(values[parameter]))),
                ],
            }
        );

    private RunInput InputOf(string parameter, string id)
    {
        var dataset = known.GetValueOrDefault(id)
            ?? (
                known[id] = datasets.Find(id)
                    ?? throw new InputException($"The dataset for {parameter} has been deleted. Upload it again.")
            );
        return new RunInput
        {
            Parameter = parameter,
            DatasetId = dataset.Id,
            Name = dataset.Name,
            Sha256 = dataset.Sha256,
        };
    }
}
