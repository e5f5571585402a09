using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http.HttpResults;
using StorageLab.App.Access;
using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Core.Results;
using StorageLab.Runs;
using StorageLab.Runs.Accounts;
using StorageLab.Runs.Datasets;
using StorageLab.Runs.Finding;
using StorageLab.Runs.Model;
using StorageLab.Runs.Queue;

namespace StorageLab.App.Api;

internal static class RunRoutes
{
    private const int MaxListed = 1000;

    public static void Map(RouteGroupBuilder routes)
    {
        routes
            .MapGet("", List)
            .WithSummary("List runs, the newest first, without results")
            .ProducesProblem(StatusCodes.Status400BadRequest);
        routes
            .MapPost("", SubmitAsync)
            .WithSummary("Queue a run")
            .Accepts<RunRequest>("application/json", "*/*")
            .ProducesValidationProblem();
        var one = routes.MapGroup("{id}").ProducesProblem(StatusCodes.Status404NotFound);
        one.MapGet("", Get)
            .RequireRole(Role.Guest)
            .WithSummary("A run's status and, once it has succeeded, its result");
        one.MapPatch("", EditAsync)
            .WithSummary("Change a run's name, notes, tags or star, or archive it")
            .Accepts<RunEdit>("application/json", "*/*")
            .ProducesProblem(StatusCodes.Status400BadRequest);
        one.MapPost("cancel", Cancel)
            .WithSummary("Cancel a queued or running run")
            .ProducesProblem(StatusCodes.Status409Conflict);
        one.MapGet("tables/{name}.csv", TableAsCsv)
            .RequireRole(Role.Guest)
            .WithSummary("Download one of the result's tables");
        one.MapGet("files/{name}", File).RequireRole(Role.Guest).WithSummary("Download one of the result's files");
        one.MapPost("files/{name}/dataset", KeepAsync).WithSummary("Make one of the result's files a dataset");
    }

    private static IEnumerable<RunView> List(
        RunStore runs,
        HttpRequest request,
        string? experiment,
        string? status,
        string? q,
        string? sort,
        int offset = 0,
        int limit = 100
    )
    {
        if (offset < 0 || limit is < 1 or > MaxListed)
        {
            throw new InputException($"offset must not be negative, and limit is 1 to {MaxListed}.");
        }

        var filter = new RunFilter
        {
            Experiment = experiment,
            Query = q,
            Sort = sort,
            Status = status is null
                ? null
                : RunStatuses.Find(status)
                    ?? throw new InputException(
                        $"status is one of {string.Join(", ", Enum.GetValues<RunStatus>().Select(RunStatuses.Name))}."
                    ),
        };
        var found = runs.List(filter, offset, limit);
        request.HttpContext.Response.Headers["X-Total-Count"] = $"{found.Total}";
        return found.Runs.Select(run => RunView.Of(run, null, request));
    }

    private static async Task<Created<RunView>> SubmitAsync(
        HttpRequest request,
        RunDispatcher dispatcher,
        CurrentUser currentUser
    )
    {
        var (body, parameters) = await request.ReadAsync(
            "\"experiment\" and, if wanted, an object \"parameters\" and a \"name\"",
            (RunRequest it) => it.Experiment is null ? null : Tuple.Create(it, ParameterText.FromAll(it.Parameters))
        );
        var run = dispatcher.Submit(body.Experiment, parameters, body.Name, currentUser.Name);
        return TypedResults.Created(request.Absolute(Links.RunJson(run.Id)), RunView.Of(run, null, request));
    }

    private static Results<Ok<RunView>, ProblemHttpResult> Get(
        string id,
        VisibleRuns visible,
        RunStore runs,
        HttpRequest request
    ) =>
        visible.Find(id) is { } run
            ? TypedResults.Ok(RunView.Of(run, runs.ResultOf(run), request))
            : ApiRoutes.Missing("run", id);

    private static async Task<Results<Ok<RunView>, ProblemHttpResult>> EditAsync(
        string id,
        VisibleRuns visible,
        RunStore runs,
        RunEditor editor,
        HttpRequest request
    )
    {
        editor.Edit(
            id,
            await request.ReadAsync(
                "any of \"name\", \"notes\", \"tags\", \"is_starred\" and \"is_archived\"",
                (RunEdit edit) => edit
            )
        );
        return Get(id, visible, runs, request);
    }

    private static Results<Ok<RunView>, ProblemHttpResult> Cancel(
        string id,
        VisibleRuns visible,
        RunStore runs,
        RunDispatcher dispatcher,
        HttpRequest request
    ) =>
        !dispatcher.Cancel(id) && runs.Find(id) is { Status: not RunStatus.Cancelled } ended
            ? TypedResults.Problem(
                $"The run has already {ended.Status.Name()}.",
                statusCode: StatusCodes.Status409Conflict
            )
            : Get(id, visible, runs, request);

    private static Results<FileContentHttpResult, ProblemHttpResult> TableAsCsv(
        string id,
        string name,
        VisibleRuns visible,
        RunStore runs
    )
    {
        if (visible.Find(id) is not { } run || runs.ResultOf(run) is not { } result || !result.Tables.ContainsKey(name))
        {
            return ApiRoutes.Missing("table", $"{id}/{name}");
        }

        using var csv = new MemoryStream();
        Csv.Write(csv, result.GetTable(name));
        return TypedResults.File(csv.ToArray(), "text/csv; charset=utf-8", $"run-{run.Number}-{name}.csv");
    }

    private static Results<PhysicalFileHttpResult, ProblemHttpResult> File(
        string id,
        string name,
        VisibleRuns visible,
        RunStore runs
    ) =>
        visible.Find(id) is { } run && runs.FilePath(run, name) is { } path
            ? TypedResults.PhysicalFile(
                path,
                "application/octet-stream",
                $"run-{run.Number}-{name}",
                enableRangeProcessing: true
            )
            : ApiRoutes.Missing("file", $"{id}/{name}");

    private static async Task<Results<Ok<DatasetView>, ProblemHttpResult>> KeepAsync(
        string id,
        string name,
        RunOutputs outputs,
        DatasetStore datasets,
        HttpRequest request
    ) =>
        await outputs.KeepAsDatasetAsync(id, name, request.HttpContext.RequestAborted) is { } dataset
            ? TypedResults.Ok(DatasetView.Of(dataset, datasets.Preview(dataset), request))
            : ApiRoutes.Missing("file", $"{id}/{name}");
}

internal sealed record RunRequest(string Experiment, JsonObject? Parameters = null, string? Name = null);
