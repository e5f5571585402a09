using Microsoft.AspNetCore.Http.HttpResults;
using StorageLab.Disks;
using StorageLab.Disks.Catalogue;
using StorageLab.Runs.Datasets;

namespace StorageLab.App.Api;

internal static class DriveRoutes
{
    public static void Map(RouteGroupBuilder routes)
    {
        routes.MapGet("", List).WithSummary("List the catalogue's drives");
        routes
            .MapGet("{id}", Download)
            .WithSummary("A catalogue drive, or an uploaded one, as JSON to edit and upload")
            .ProducesProblem(StatusCodes.Status404NotFound);
    }

    private static IEnumerable<DriveView> List() =>
        DriveCatalogue.All.Select(drive => new DriveView(drive.Id, drive.Name, drive.Provenance, drive.Approximated));

    private static Results<FileContentHttpResult, ProblemHttpResult> Download(string id, DatasetStore datasets)
    {
        var drive = DriveCatalogue.Find(id) ?? FindUploadedDrive(id, datasets);
        if (drive is null)
        {
            return ApiRoutes.NotFound("drive", id);
        }

        using var json = new MemoryStream();
        DriveDescription.Write(json, drive);
        var fileName = $"{Path.GetFileNameWithoutExtension(drive.Id)}.json";
        return TypedResults.File(json.ToArray(), "application/json", fileName);
    }

    private static Drive? FindUploadedDrive(string id, DatasetStore datasets)
    {
        if (datasets.Find(id) is null)
        {
            return null;
        }

        return DriveFiles.TryRead(datasets.Resolve(id));
    }
}

internal sealed record DriveView(string Id, string Name, string Provenance, string? Approximated);
