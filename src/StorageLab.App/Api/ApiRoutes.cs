using Microsoft.AspNetCore.Http.HttpResults;
using StorageLab.Core;
using StorageLab.Core.Parameters;

namespace StorageLab.App.Api;

internal static class ApiRoutes
{
    public static void MapApi(this WebApplication app)
    {
        var api = app.MapGroup("/api").AddEndpointFilter(AnswerBadInput);
        ExperimentRoutes.Map(api.MapGroup("/experiments").WithTags("Experiments"));
        DatasetRoutes.Map(api.MapGroup("/datasets").WithTags("Datasets"));
        DriveRoutes.Map(api.MapGroup("/drives").WithTags("Drives"));
        RunRoutes.Map(api.MapGroup("/runs").WithTags("Runs"));
        SweepRoutes.Map(api.MapGroup("/sweeps").WithTags("Sweeps"));
        ShareRoutes.Map(api.MapGroup("/shares").WithTags("Share links"));
        WorkerRoutes.Map(api.MapGroup("/workers").WithTags("Workers"));
        ExportRoutes.Map(api.MapGroup("").WithTags("Export"));
        ReproductionRoutes.Map(api.MapGroup("/reproductions").WithTags("Reproductions"));
    }

    public static ProblemHttpResult Missing(string what, string id) =>
        TypedResults.Problem(
            $"There is no {what} {InputException.Quote(id)}.",
            statusCode: StatusCodes.Status404NotFound
        );

    public static string Absolute(this HttpRequest request, string link) =>
        $"{request.Scheme}://{request.Host}{request.PathBase}/{link}";

    public static Dictionary<string, string> QueryTexts(this HttpRequest request) =>
        request.Query.ToDictionary(pair => pair.Key, pair => $"{pair.Value}");

    private static async ValueTask<object?> AnswerBadInput(
        EndpointFilterInvocationContext context,
        EndpointFilterDelegate next
    )
    {
        try
        {
            return await next(context);
        }
        catch (ParameterException fault)
        {
            return TypedResults.ValidationProblem(
                fault.Errors.ToDictionary(error => error.Key, error => new[] { error.Value }),
                fault.Message
            );
        }
        catch (InputException fault)
        {
            return TypedResults.Problem(fault.Message, statusCode: StatusCodes.Status400BadRequest);
        }
        catch (BadHttpRequestException fault)
        {
            return TypedResults.Problem(fault.Message, statusCode: fault.StatusCode);
        }
    }
}
