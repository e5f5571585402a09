using System.Text.Json;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Http.HttpResults;
using StorageLab.App.Access;
using StorageLab.App.Components.Common;
using StorageLab.App.Components.Results;
using StorageLab.App.Export;
using StorageLab.Core;
using StorageLab.Core.Results;
using StorageLab.Experiments;
using StorageLab.Runs;
using StorageLab.Runs.Accounts;
using StorageLab.Runs.Bundles;
using StorageLab.Runs.Datasets;
using StorageLab.Runs.Model;
using StorageLab.Runs.Sweeps;

namespace StorageLab.App.Api;

/// <summary>Runs out as CSV, JSON, a report or a bundle, and a bundle in. A download's name is made of numbers, never of a user's text.</summary>
internal sealed class ExportRoutes(
    CurrentUser currentUser,
    VisibleRuns visible,
    RunStore store,
    SweepStore sweeps,
    BundleWriter bundles,
    ExperimentCatalogue catalogue,
    DataFolder folder,
    IWebHostEnvironment host
)
{
    public static void Map(RouteGroupBuilder routes)
    {
        routes
            .MapGet(
                "export.{format}",
                (ExportRoutes export, HttpRequest request, string format, string? runs, string? sweep) =>
                    export.Get(request, format, runs, sweep)
            )
            .RequireRole(Role.Guest)
            .WithSummary("Download runs or a sweep as csv, json, html or zip")
            .ProducesProblem(StatusCodes.Status400BadRequest)
            .ProducesProblem(StatusCodes.Status404NotFound);
        routes
            .MapPost("bundles", ImportAsync)
            .WithSummary("Import a bundle: the body is the file")
            .Accepts<Stream>("application/zip", "*/*")
            .ProducesProblem(StatusCodes.Status400BadRequest);
    }

    private static async Task<ImportView> ImportAsync(
        HttpContext context,
        BundleImporter importer,
        CurrentUser currentUser
    )
    {
        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize =
            ContentStore.MaxBytes;
        var it = await importer.ImportAsync(context.Request.Body, currentUser.Name, context.RequestAborted);
        var link =
            it.SweepId is not null ? Links.Sweep(it.SweepId)
            : it.RunIds is [var only] ? Links.Run(only)
            : it.RunIds.Count <= Comparison.MaxRuns ? Links.Compare(it.RunIds)
            : Links.Runs();
        return new ImportView(it.RunIds, it.Added, it.SweepId, context.Request.Absolute(link));
    }

    private IResult Get(HttpRequest request, string format, string? runIds, string? sweepId)
    {
        var sweep = sweepId is null ? null : visible.FindSweep(sweepId);
        if (sweepId is not null && sweep is null)
        {
            return ApiRoutes.Missing("sweep", sweepId);
        }

        var members = sweep is null ? [] : sweeps.Members(sweep);
        var ids = sweep is null ? Address.Items(runIds) : [.. members.Select(member => member.RunId).Distinct()];
        var runs = ids.Count > 0 ? visible.FindAll(ids) : throw new InputException("Give runs=A,B or sweep=ID.");
        if (ids.Except(runs.Select(run => run.Id)).FirstOrDefault() is { } unknown)
        {
            return ApiRoutes.Missing("run", unknown);
        }

        var name =
            $"{(sweep is not null ? $"sweep-{sweep.Number}" : runs.Count == 1 ? $"run-{runs[0].Number}" : $"{runs.Count}-runs")}.{format}";
        return format switch
        {
            "csv" => Download(name, "text/csv; charset=utf-8", file => RunSheet.Write(file, runs, members)),
            "json" => Download(name, "application/json", file =>
                JsonSerializer.Serialize(
                    file,
                    new
                    {
                        Sweep = sweep is null ? null : SweepBody.Whole(sweep, sweeps, request),
                        Runs = runs.Select(run => RunView.Of(run, store.ResultOf(run), request)),
                    },
                    Result.JsonOptions
                )
            ),
            "zip" when !currentUser.May(Role.Viewer) => TypedResults.Problem(
                "A bundle holds datasets, which a share link does not show.",
                statusCode: StatusCodes.Status403Forbidden
            ),
            "zip" => Download(name, "application/zip", file => bundles.Write(file, runs, sweep)),
            "html" => ReportOf(
                request,
                name,
                sweep is null
                    ? Compared(runs, request.Query["baseline"])
                    : ReportContent.Of(
                        sweep,
                        SweepView.Of(sweeps, sweep, members, request.QueryTexts())
                            ?? throw new InputException("No run of this sweep has a result yet."),
                        runs[0]
                    )
            ),
            _ => throw new InputException("The formats are csv, json, html and zip."),
        };
    }

    private ReportContent Compared(List<Run> runs, string? baseline) =>
        runs.Count <= Comparison.MaxRuns
            ? ReportContent.Of(
                new Comparison(
                    [
                        .. runs.Select(run => new ComparedRun(
                            run,
                            catalogue.Find(run.Experiment)?.Definition,
                            store.ResultOf(run)
                        )),
                    ],
                    baseline
                )
            )
            : throw new InputException($"A report compares at most {Comparison.MaxRuns} runs.");

    private RazorComponentResult<Report> ReportOf(HttpRequest request, string name, ReportContent content)
    {
        var library = host
            .WebRootFileProvider.GetDirectoryContents("_content/Plotly.Blazor")
            .Single(file =>
                file.Name is ['p', 'l', 'o', 't', 'l', 'y', '-', >= '0' and <= '9', ..]
                && file.Name.EndsWith(".min.js", StringComparison.Ordinal)
            );
        using var source = new StreamReader(library.CreateReadStream());
        request.HttpContext.Response.Headers.ContentDisposition = $"attachment; filename={name}";
        return new RazorComponentResult<Report>(new { Content = content, Plotly = source.ReadToEnd() });
    }

    // Written to a file first, so that a failure is an error and not half a download.
    private FileStreamHttpResult Download(string name, string type, Action<Stream> write)
    {
        var file = folder.CreateScratch();
        try
        {
            write(file);
            file.Position = 0;
            return TypedResults.File(file, type, name);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }
}

internal sealed record ImportView(IReadOnlyList<string> RunIds, int Added, string? SweepId, string Url);
