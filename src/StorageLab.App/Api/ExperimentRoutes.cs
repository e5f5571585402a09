using Microsoft.AspNetCore.Http.HttpResults;
using StorageLab.Experiments;

namespace StorageLab.App.Api;

internal static class ExperimentRoutes
{
    public static void Map(RouteGroupBuilder routes)
    {
        routes.MapGet("", List).WithSummary("List the experiments with their parameters");
        routes
            .MapGet("{id}", Get)
            .WithSummary("Describe one experiment")
            .ProducesProblem(StatusCodes.Status404NotFound);
    }

    private static IEnumerable<ExperimentView> List(ExperimentCatalogue experiments) =>
        experiments.All.Select(ExperimentView.From);

    private static Results<Ok<ExperimentView>, ProblemHttpResult> Get(string id, ExperimentCatalogue experiments)
    {
        if (experiments.Find(id) is not { } experiment)
        {
            return ApiRoutes.NotFound("experiment", id);
        }

        return TypedResults.Ok(ExperimentView.From(experiment));
    }
}
