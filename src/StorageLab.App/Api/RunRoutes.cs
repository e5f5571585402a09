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

        var run = routes.MapGroup("{id}").ProducesProblem(StatusCodes.Status404NotFound);
        run.MapGet("", Get)
            .RequireRole(Role.Guest)
            .WithSummary("A run's status and, once it has succeeded, its result");
        run.MapPatch("", EditAsync)
            .WithSummary("Change a run's name, notes, tags or star, or archive it")
            .Accepts<RunEdit>("application/json", "*/*")
            .ProducesProblem(StatusCodes.Status400BadRequest);
        run.MapPost("cancel", Cancel)
            .WithSummary("Cancel a queued or running run")
            .ProducesProblem(StatusCodes.Status409Conflict);
        run.MapGet("tables/{name}.csv", DownloadTable)
            .RequireRole(Role.Guest)
            .WithSummary("Download one of the result's tables");
        run.MapGet("files/{name}", DownloadFile)
            .RequireRole(Role.Guest)
            .WithSummary("Download one of the result's files");
        run.MapPost("files/{name}/dataset", KeepFileAsync).WithSummary("Make one of the result's files a dataset");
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
            Status = status is null ? null : ParseStatus(status),
        };
        var page = runs.List(filter, offset, limit);
        request.HttpContext.Response.Headers["X-Total-Count"] = $"{page.Total}";
        return page.Runs.Select(run => RunView.From(run, result: null, request));
    }

    private static RunStatus ParseStatus(string name)
    {
        if (RunStatuses.Find(name) is { } status)
        {
            return status;
        }

        var names = Enum.GetValues<RunStatus>().Select(RunStatuses.Name);
        throw new InputException($"status is one of {string.Join(", ", names)}.");
    }

    private static async Task<Created<RunView>> SubmitAsync(
        HttpRequest request,
        RunDispatcher dispatcher,
        CurrentUser currentUser
    )
    {
        var (body, parameters) = await request.ReadJsonAsync<RunRequest, Submission>(
            "\"experiment\" and, if wanted, an object \"parameters\" and a \"name\"",
            ReadSubmission
        );

        var run = dispatcher.Submit(body.Experiment, parameters, body.Name, currentUser.Name);
        var location = request.ToAbsoluteUrl(Links.RunJson(run.Id));
        return TypedResults.Created(location, RunView.From(run, result: null, request));
    }

    private static Submission? ReadSubmission(RunRequest body) =>
        body.Experiment is null ? null : new Submission(body, ParameterText.FromAll(body.Parameters));

    private static Results<Ok<RunView>, ProblemHttpResult> Get(
        string id,
        VisibleRuns visible,
        RunStore runs,
        HttpRequest request
    )
    {
        if (visible.Find(id) is not { } run)
        {
            return ApiRoutes.NotFound("run", id);
        }

        return TypedResults.Ok(RunView.From(run, runs.ResultOf(run), request));
    }

    private static async Task<Results<Ok<RunView>, ProblemHttpResult>> EditAsync(
        string id,
        VisibleRuns visible,
        RunStore runs,
        RunEditor editor,
        HttpRequest request
    )
    {
        var edit = await request.ReadJsonAsync(
            "any of \"name\", \"notes\", \"tags\", \"is_starred\" and \"is_archived\"",
            (RunEdit body) => body
        );
        editor.Edit(id, edit);
        return Get(id, visible, runs, request);
    }

    private static Results<Ok<RunView>, ProblemHttpResult> Cancel(
        string id,
        VisibleRuns visible,
        RunStore runs,
        RunDispatcher dispatcher,
        HttpRequest request
    )
    {
        var wasCancelled = dispatcher.Cancel(id);

        // Cancelling a run a second time is not a conflict.
        if (!wasCancelled && runs.Find(id) is { Status: not RunStatus.Cancelled } endedRun)
        {
            return TypedResults.Problem(
                $"The run has already {endedRun.Status.Name()}.",
                statusCode: StatusCodes.Status409Conflict
            );
        }

        return Get(id, visible, runs, request);
    }

    private static Results<FileContentHttpResult, ProblemHttpResult> DownloadTable(
        string id,
        string name,
        VisibleRuns visible,
        RunStore runs
    )
    {
        if (visible.Find(id) is not { } run || runs.ResultOf(run) is not { } result || !result.Tables.ContainsKey(name))
        {
            return ApiRoutes.NotFound("table", $"{id}/{name}");
        }

        using var csv = new MemoryStream();
        Csv.Write(csv, result.GetTable(name));
        return TypedResults.File(csv.ToArray(), "text/csv; charset=utf-8", $"run-{run.Number}-{name}.csv");
    }

    private static Results<PhysicalFileHttpResult, ProblemHttpResult> DownloadFile(
        string id,
        string name,
        VisibleRuns visible,
        RunStore runs
    )
    {
        if (visible.Find(id) is not { } run || runs.FilePath(run, name) is not { } path)
        {
            return ApiRoutes.NotFound("file", $"{id}/{name}");
        }

        var downloadName = $"run-{run.Number}-{name}";
        return TypedResults.PhysicalFile(path, "application/octet-stream", downloadName, enableRangeProcessing: true);
    }

    private static async Task<Results<Ok<DatasetView>, ProblemHttpResult>> KeepFileAsync(
        string id,
        string name,
        RunOutputs outputs,
        DatasetStore datasets,
        HttpRequest request
    )
    {
        var dataset = await outputs.KeepAsDatasetAsync(id, name, request.HttpContext.RequestAborted);
        if (dataset is null)
        {
            return ApiRoutes.NotFound("file", $"{id}/{name}");
        }

        return TypedResults.Ok(DatasetView.From(dataset, datasets.Preview(dataset), request));
    }

    /// <summary>A request for a run, with its parameters converted to text.</summary>
    private sealed record Submission(RunRequest Body, Dictionary<string, string> Parameters);
}

internal sealed record RunRequest(string Experiment, JsonObject? Parameters = null, string? Name = null);
