using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using StorageLab.Runs.Model;
using StorageLab.Runs.Sweeps;

namespace StorageLab.Runs.Bundles;

/// <summary>Packs runs with their results, files and datasets. One that has not ended travels as cancelled, and a deleted dataset is left out.</summary>
public sealed class BundleWriter(RunStore store, SweepStore sweeps, DataFolder folder)
{
    public void Write(Stream stream, IReadOnlyList<Run> runs, Sweep? sweep)
    {
        using var zip = new ZipArchive(stream, ZipArchiveMode.Create, leaveOpen: true);
        var sums = new StringBuilder();
        void Add(string path, Stream content)
        {
            using (content)
            {
                sums.Append(Convert.ToHexStringLower(SHA256.HashData(content))).Append("  ").Append(path).Append('\n');
                content.Position = 0;
                using var entry = zip.CreateEntry(path, CompressionLevel.Fastest).Open();
                content.CopyTo(entry);
            }
        }

        var ids = runs.Select(run => run.Id).ToHashSet();
        var bundled = sweep is null
            ? null
            : new BundledSweep(
                sweep.Id,
                sweep.Experiment,
                sweep.Name,
                sweep.ReadGiven(),
                sweep.ReadGrid(),
                sweep.CreatedAt,
                [
                    .. sweeps
                        .Members(sweep)
                        .Where(member => ids.Contains(member.RunId))
                        .Select(member => new BundledMember(
                            member.Variant,
                            member.Replication,
                            member.RunId,
                            member.IsReused
                        )),
                ]
            );
        Add(
            Bundle.ListPath,
            Text(
                JsonSerializer.Serialize(
                    new Bundle(Bundle.Version, [.. runs.Select(Describe)], bundled),
                    Bundle.JsonOptions
                )
            )
        );
        foreach (var run in runs.Where(run => run.Status == RunStatus.Succeeded))
        {
            var result = store.ResultOf(run)!;
            Add(Bundle.ResultPath(run.Id), Text(result.ToJson()));
            foreach (var file in result.Files)
            {
                if (store.FilePath(run, file.Name) is { } path)
                {
                    Add(Bundle.FilePath(run.Id, file.Name), File.OpenRead(path));
                }
            }
        }

        foreach (
            var sha256 in runs.SelectMany(run => run.Inputs)
                .Select(input => input.Sha256)
                .Distinct()
                .Where(sha256 => File.Exists(folder.Content(sha256)))
        )
        {
            Add(Bundle.DatasetPath(sha256), File.OpenRead(folder.Content(sha256)));
        }

        Add(Bundle.SumsPath, Text(sums.ToString()));
    }

    private static MemoryStream Text(string text) => new(Encoding.UTF8.GetBytes(text));

    private static BundledRun Describe(Run it) =>
        new(
            it.Id,
            it.Experiment,
            it.ReadParameters(),
            [.. it.Inputs.Select(input => new BundledInput(input.Parameter, input.Name, input.Sha256))],
            it.IsActive ? RunStatus.Cancelled : it.Status,
            it.Error,
            it.Version,
            it.CreatedAt,
            it.StartedAt,
            it.FinishedAt,
            it.Attempts,
            it.Name,
            it.Notes,
            it.ReadTags()
        );
}
