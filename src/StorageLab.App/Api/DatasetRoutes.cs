using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Http.HttpResults;
using StorageLab.Runs.Databases;
using StorageLab.Runs.Datasets;
using StorageLab.Runs.Model;

namespace StorageLab.App.Api;

internal static class DatasetRoutes
{
    public static void Map(RouteGroupBuilder routes)
    {
        routes
            .MapGet("", (DatasetStore datasets, HttpRequest request) =>
                datasets.List().Select(dataset => DatasetView.Of(dataset, null, request))
            )
            .WithSummary("List the datasets, without previews");
        routes
            .MapPost("", UploadAsync)
            .WithSummary("Upload a dataset: the body is the file")
            .WithDescription(
                "Content that is already stored gives 200 and its existing id. A file that cannot be read is kept, with the reason in preview.problem."
            )
            .Accepts<Stream>("application/octet-stream", "*/*")
            .ProducesProblem(StatusCodes.Status400BadRequest);
        routes.MapGet("{id}", Get).WithSummary("Describe one dataset").ProducesProblem(StatusCodes.Status404NotFound);
        routes
            .MapDelete("{id}", Delete)
            .WithSummary("Delete a dataset; one that runs use needs force=true")
            .ProducesProblem(StatusCodes.Status404NotFound)
            .ProducesProblem(StatusCodes.Status409Conflict);
        routes
            .MapGet("{id}/content", Download)
            .WithSummary("Download a dataset as it was uploaded")
            .ProducesProblem(StatusCodes.Status404NotFound);
    }

    private static async Task<Results<Created<DatasetView>, Ok<DatasetView>, ProblemHttpResult>> UploadAsync(
        string? name,
        HttpContext context,
        DatasetStore datasets
    )
    {
        var request = context.Request;
        if (request.ContentType?.StartsWith("multipart/", StringComparison.OrdinalIgnoreCase) == true)
        {
            return TypedResults.Problem(
                "Send the file itself as the body, not a form: curl --data-binary @FILE.",
                statusCode: StatusCodes.Status400BadRequest
            );
        }

        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize =
            ContentStore.MaxBytes;
        try
        {
            var (dataset, isNew) = await datasets.AddAsync(name, request.Body, context.RequestAborted);
            var view = DatasetView.Of(dataset, datasets.Preview(dataset), request);
            return isNew
                ? TypedResults.Created(request.Absolute($"api/{Links.Dataset(dataset.Id)}"), view)
                : TypedResults.Ok(view);
        }
        catch (IOException fault) when (fault is not BadHttpRequestException && StorageFault.Of(fault) is null)
        {
            return TypedResults.Problem(
                $"The file could not be stored: {fault.Message}",
                statusCode: StatusCodes.Status507InsufficientStorage
            );
        }
    }

    private static Results<Ok<DatasetView>, ProblemHttpResult> Get(
        string id,
        DatasetStore datasets,
        HttpRequest request
    ) =>
        datasets.Find(id) is { } dataset
            ? TypedResults.Ok(DatasetView.Of(dataset, datasets.Preview(dataset), request))
            : ApiRoutes.Missing("dataset", id);

    private static Results<NoContent, ProblemHttpResult> Delete(
        string id,
        DatasetStore datasets,
        DatasetRemover remover,
        bool force = false
    )
    {
        if (datasets.Find(id) is not { } dataset)
        {
            return ApiRoutes.Missing("dataset", id);
        }

        if (!force && !dataset.IsSample && remover.Warning(dataset) is { } warning)
        {
            return TypedResults.Problem(
                $"{warning} Add force=true to delete it.",
                statusCode: StatusCodes.Status409Conflict
            );
        }

        remover.Delete(dataset);
        return TypedResults.NoContent();
    }

    private static Results<FileStreamHttpResult, ProblemHttpResult> Download(string id, DatasetStore datasets) =>
        datasets.Find(id) is { } dataset
            ? TypedResults.File(
                datasets.Resolve(id).Open(),
                "application/octet-stream",
                dataset.Name,
                enableRangeProcessing: true
            )
            : ApiRoutes.Missing("dataset", id);
}

internal sealed record DatasetView(
    string Id,
    string Url,
    string Name,
    string Sha256,
    long Bytes,
    DateTime CreatedAt,
    bool IsSample,
    string? Kind,
    string? Format,
    string? Columns,
    DatasetPreview? Preview
)
{
    public static DatasetView Of(Dataset it, DatasetPreview? preview, HttpRequest request) =>
        new(
            it.Id,
            request.Absolute(Links.Dataset(it.Id)),
            it.Name,
            it.Sha256,
            it.Bytes,
            it.CreatedAt,
            it.IsSample,
            it.Kind,
            it.Format,
            it.Columns,
            preview
        );
}
