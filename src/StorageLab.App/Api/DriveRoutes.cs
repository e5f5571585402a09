using Microsoft.AspNetCore.Http.HttpResults;
using StorageLab.Disks;
using StorageLab.Disks.Catalogue;
using StorageLab.Runs.Datasets;

namespace StorageLab.App.Api;

internal static class DriveRoutes
{
    public static void Map(RouteGroupBuilder routes)
    {
        routes
            .MapGet("", () =>
                DriveCatalogue.All.Select(drive => new DriveView(
                    drive.Id,
                    drive.Name,
                    drive.Provenance,
                    drive.Approximated
                ))
            )
            .WithSummary("List the catalogue's drives");
        routes
            .MapGet("{id}", Describe)
            .WithSummary("A catalogue drive, or an uploaded one, as JSON to edit and upload")
            .ProducesProblem(StatusCodes.Status404NotFound);
    }

    private static Results<FileContentHttpResult, ProblemHttpResult> Describe(string id, DatasetStore datasets)
    {
        if (
            (DriveCatalogue.Find(id) ?? (datasets.Find(id) is null ? null : DriveFiles.TryRead(datasets.Resolve(id))))
            is not { } drive
        )
        {
            return ApiRoutes.Missing("drive", id);
        }

        using var json = new MemoryStream();
        DriveDescription.Write(json, drive);
        return TypedResults.File(
            json.ToArray(),
            "application/json",
            $"{Path.GetFileNameWithoutExtension(drive.Id)}.json"
        );
    }
}

internal sealed record DriveView(string Id, string Name, string Provenance, string? Approximated);
