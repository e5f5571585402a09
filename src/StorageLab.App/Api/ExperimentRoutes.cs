using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http.HttpResults;
using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Experiments;

namespace StorageLab.App.Api;

internal static class ExperimentRoutes
{
    public static void Map(RouteGroupBuilder routes)
    {
        routes
            .MapGet("", (ExperimentCatalogue experiments) => experiments.All.Select(ExperimentView.Of))
            .WithSummary("List the experiments with their parameters");
        routes
            .MapGet("{id}", Get)
            .WithSummary("Describe one experiment")
            .ProducesProblem(StatusCodes.Status404NotFound);
    }

    private static Results<Ok<ExperimentView>, ProblemHttpResult> Get(string id, ExperimentCatalogue experiments) =>
        experiments.Find(id) is { } experiment
            ? TypedResults.Ok(ExperimentView.Of(experiment))
            : ApiRoutes.Missing("experiment", id);
}

internal sealed record ExperimentView(
    string Id,
    string Title,
    string Topic,
    string Summary,
    IReadOnlyList<string> Explanation,
    string Source,
    IReadOnlyList<ParameterView> Parameters
)
{
    public static ExperimentView Of(IExperiment experiment)
    {
        var it = experiment.Definition;
        return new(
            it.Id,
            it.Title,
            it.Topic,
            it.Summary,
            it.Explanation,
            it.Source,
            [.. it.Parameters.Select(ParameterView.Of)]
        );
    }
}

internal sealed record ParameterView(
    string Name,
    string Label,
    string Type,
    string? Unit,
    string Help,
    JsonNode? Default,
    string? Allowed,
    IReadOnlyList<Choice> Choices,
    bool Required,
    bool Advanced,
    Condition? When,
    string? Unless
)
{
    public static ParameterView Of(Parameter it) =>
        new(
            it.Name,
            it.Label,
            it.Kind,
            it.Unit,
            it.Help,
            it.DefaultJson,
            it.Allowed,
            it.Choices,
            it.Required,
            it.Advanced,
            it.When,
            it.Unless
        );
}
