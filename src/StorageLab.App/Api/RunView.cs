using System.Text.Json.Nodes;
using StorageLab.Core.Results;
using StorageLab.Runs.Model;

namespace StorageLab.App.Api;

internal sealed record RunView(
    string Id,
    string Url,
    long Number,
    string? Name,
    string Experiment,
    JsonObject Parameters,
    RunStatus Status,
    double Progress,
    string? Step,
    string? Error,
    int Attempts,
    DateTime CreatedAt,
    DateTime? StartedAt,
    DateTime? FinishedAt,
    double? DurationS,
    string? Version,
    IReadOnlyList<RunInputView> Datasets,
    string Notes,
    IReadOnlyList<string> Tags,
    bool IsStarred,
    bool IsArchived,
    DateTime? ImportedAt,
    string? SubmittedBy,
    string Command,
    Result? Result
)
{
    public static RunView Of(Run it, Result? result, HttpRequest request) =>
        new(
            it.Id,
            request.Absolute(Links.Run(it.Id)),
            it.Number,
            it.Name,
            it.Experiment,
            it.ReadParameters(),
            it.Status,
            it.Progress,
            it.Step,
            it.Error,
            it.Attempts,
            it.CreatedAt,
            it.StartedAt,
            it.FinishedAt,
            it.Duration?.TotalSeconds,
            it.Version,
            [
                .. it.Inputs.Select(input => new RunInputView(
                    input.Parameter,
                    input.DatasetId,
                    input.Name,
                    input.Sha256
                )),
            ],
            it.Notes,
            it.ReadTags(),
            it.IsStarred,
            it.IsArchived,
            it.ImportedAt,
            it.SubmittedBy,
            Export.RepeatCommand.Of(it),
            result
        );
}

internal sealed record RunInputView(string Parameter, string Id, string Name, string Sha256);
