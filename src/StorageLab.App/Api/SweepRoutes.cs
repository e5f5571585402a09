using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http.HttpResults;
using StorageLab.App.Access;
using StorageLab.App.Components.Results;
using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Core.Sweeps;
using StorageLab.Experiments;
using StorageLab.Runs.Accounts;
using StorageLab.Runs.Model;
using StorageLab.Runs.Sweeps;

namespace StorageLab.App.Api;

internal static class SweepRoutes
{
    private const int MaxListed = 100;

    public static void Map(RouteGroupBuilder routes)
    {
        routes
            .MapGet("", (SweepStore store, HttpRequest request, int offset = 0) =>
                store.List(Math.Max(0, offset), MaxListed).Select(sweep => SweepBody.Of(sweep, store, request))
            )
            .WithSummary($"List {MaxListed} sweeps, the newest first, without their runs");
        routes
            .MapPost("", SubmitAsync)
            .WithSummary("Queue a sweep")
            .Accepts<SweepRequest>("application/json", "*/*")
            .ProducesValidationProblem();
        var one = routes.MapGroup("{id}").ProducesProblem(StatusCodes.Status404NotFound);
        one.MapGet("", Get)
            .RequireRole(Role.Guest)
            .WithSummary("A sweep's progress, its runs, and one metric by variant");
        one.MapPost("cancel", (string id, SweepStore store, SweepDispatcher dispatcher, HttpRequest request) =>
                Act(id, store, request, dispatcher.Cancel)
            )
            .WithSummary("Cancel the runs that have not ended");
        one.MapPost(
                "retry",
                (
                    string id,
                    SweepStore store,
                    SweepDispatcher dispatcher,
                    CurrentUser currentUser,
                    HttpRequest request
                ) => Act(id, store, request, sweep => dispatcher.Retry(sweep, currentUser.Name))
            )
            .WithSummary("Run the failed and the cancelled again");
    }

    private static async Task<Created<SweepBody>> SubmitAsync(
        HttpRequest request,
        SweepDispatcher dispatcher,
        SweepStore store,
        ExperimentCatalogue catalogue,
        CurrentUser currentUser
    )
    {
        var (body, texts) = await request.ReadAsync(
            "\"experiment\" and, if wanted, an object \"parameters\", a number of \"replications\" and a \"name\"",
            (SweepRequest it) => it.Experiment is null ? null : Tuple.Create(it, ParameterText.FromAll(it.Parameters))
        );

        // An array gives the values to sweep. For a list of numbers, that takes an array of arrays.
        foreach (var parameter in catalogue.Get(body.Experiment).Definition.Parameters)
        {
            if (
                body.Parameters?[parameter.Name] is JsonArray items
                && (parameter is not NumberListParameter || items.Any(item => item is JsonArray))
            )
            {
                texts[parameter.Name] = SweepValues.Join(
                    parameter,
                    items.Select(item => item is null ? "null" : ParameterText.From(item))
                );
            }
        }

        var sweep = dispatcher.Submit(body.Experiment, texts, body.Replications, body.Name, currentUser.Name);
        return TypedResults.Created(
            request.Absolute($"api/{Links.Sweep(sweep.Id)}"),
            SweepBody.Of(sweep, store, request)
        );
    }

    private static Results<Ok<SweepBody>, ProblemHttpResult> Get(
        string id,
        VisibleRuns visible,
        SweepStore store,
        HttpRequest request,
        string? metric,
        string? goal,
        int? baseline
    )
    {
        if (visible.FindSweep(id) is not { } sweep)
        {
            return ApiRoutes.Missing("sweep", id);
        }

        var body = SweepBody.Whole(sweep, store, request);
        return goal is not (null or "min" or "max") || baseline < 0 || baseline >= body.Grid.Variants.Count
                ? throw new InputException("goal is min or max, and baseline is the index of a variant.")
            : metric is not null && body.Metric is not null && body.Metric != metric
                ? throw new InputException($"No run of this sweep has a metric {InputException.Quote(metric)}.")
            : TypedResults.Ok(body);
    }

    private static Results<Ok<SweepBody>, ProblemHttpResult> Act(
        string id,
        SweepStore store,
        HttpRequest request,
        Func<Sweep, int> act
    )
    {
        if (store.Find(id) is not { } sweep)
        {
            return ApiRoutes.Missing("sweep", id);
        }

        act(sweep);
        return TypedResults.Ok(SweepBody.Of(sweep, store, request));
    }
}

internal sealed record SweepRequest(
    string Experiment,
    JsonObject? Parameters = null,
    int Replications = 1,
    string? Name = null
);

internal sealed record SweepBody(
    string Id,
    string Url,
    long Number,
    string? Name,
    string Experiment,
    Dictionary<string, string> Parameters,
    SweepGrid Grid,
    RunStatus Status,
    SweepProgress Progress,
    DateTime CreatedAt,
    string? SubmittedBy
)
{
    public IReadOnlyList<SweepMember>? Members { get; init; }

    public string? Metric { get; init; }

    /// <summary>A row for each variant, the best first.</summary>
    public IReadOnlyList<JsonObject>? Summary { get; init; }

    public IReadOnlyList<string>? Warnings { get; init; }

    public static SweepBody Of(Sweep it, SweepStore store, HttpRequest request)
    {
        var progress = store.Progress(it);
        return new(
            it.Id,
            request.Absolute(Links.Sweep(it.Id)),
            it.Number,
            it.Name,
            it.Experiment,
            it.ReadGiven(),
            it.ReadGrid(),
            progress.Status,
            progress,
            it.CreatedAt,
            it.SubmittedBy
        );
    }

    // The progress is read first, so that a sweep which is reported as ended has all its results in the summary.
    public static SweepBody Whole(Sweep it, SweepStore store, HttpRequest request)
    {
        var body = Of(it, store, request);
        var members = store.Members(it);
        var view = SweepView.Of(store, it, members, request.QueryTexts());
        return body with
        {
            Members = members,
            Metric = view?.Analysis.Metric,
            Summary = view?.Analysis.ToTable(view.Baseline).Rows,
            Warnings = view?.Warnings,
        };
    }
}
