using System.IO.Compression;
using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using StorageLab.Core;
using StorageLab.Core.Results;
using StorageLab.Core.Sweeps;
using StorageLab.Runs.Datasets;
using StorageLab.Runs.Model;
using StorageLab.Runs.Queue;

namespace StorageLab.Runs.Bundles;

/// <summary>A bundle that has been checked as a whole: every checksum, every name that becomes a path, and every reference.</summary>
internal sealed partial class BundleFile
{
    private const int MaxJsonBytes = 256 << 20;

    private readonly ZipArchive zip;
    private readonly Dictionary<string, string> sums;

    /// <exception cref="InvalidDataException">It is damaged.</exception>
    /// <exception cref="JsonException">Its list or a result is malformed.</exception>
    public BundleFile(ZipArchive zip)
    {
        this.zip = zip;
        Require(
            zip.Entries.Sum(entry => (double)entry.Length) <= ContentStore.MaxBytes,
            "It unpacks to more than an upload may have."
        );
        sums = Text(Bundle.SumsPath)
            .Split('\n')
            .Select(line => line.Split("  ", 2))
            .Where(parts => parts.Length == 2)
            .DistinctBy(parts => parts[1])
            .ToDictionary(parts => parts[1], parts => parts[0]);
        foreach (
            var path in sums
                .Keys.Union(zip.Entries.Where(entry => entry.Name.Length > 0).Select(entry => entry.FullName))
                .Where(path => path != Bundle.SumsPath)
        )
        {
            using var content = Open(path);
            Require(
                Convert.ToHexStringLower(SHA256.HashData(content)) == sums.GetValueOrDefault(path),
                $"{InputException.Quote(path)} does not match its checksum."
            );
        }

        var list = Text(Bundle.ListPath);
        Require(
            JsonNode.Parse(list) is JsonObject root && Table.Number(root["format_version"]) == Bundle.Version,
            "It was made by a newer StorageLab."
        );
        List = JsonSerializer.Deserialize<Bundle>(list, Bundle.JsonOptions)!;
        Require(
            List.Runs.Count is > 0 and <= SweepPlan.MaxRuns
                && List.Runs.All(run => run is not null)
                && List.Runs.DistinctBy(run => run.Id).Count() == List.Runs.Count,
            "Its list of runs is malformed."
        );
        List.Runs.ToList().ForEach(Check);
        Require(List.Sweep is null || IsSound(List.Sweep), "Its sweep does not match its runs.");
    }

    public Bundle List { get; }

    public bool Has(string path) => sums.ContainsKey(path);

    public Stream Open(string path) => Entry(path).Open();

    public Result? ResultOf(BundledRun run) =>
        run.Status == RunStatus.Succeeded
            ? JsonSerializer.Deserialize<Result>(Text(Bundle.ResultPath(run.Id)), Bundle.JsonOptions)
                ?? throw new JsonException()
            : null;

    private static void Require(bool holds, string otherwise) =>
        _ = holds ? 0 : throw new InvalidDataException(otherwise);

    private ZipArchiveEntry Entry(string path) =>
        zip.GetEntry(path) ?? throw new InvalidDataException($"It has no {InputException.Quote(path)}.");

    private string Text(string path)
    {
        Require(Entry(path).Length <= MaxJsonBytes, $"{InputException.Quote(path)} is too large.");
        using var reader = new StreamReader(Open(path));
        return reader.ReadToEnd();
    }

    private void Check(BundledRun run)
    {
        Require(
            RunFactory.IsId(run.Id)
                && FileName().IsMatch(run.Experiment)
                && run.Status is RunStatus.Succeeded or RunStatus.Failed or RunStatus.Cancelled,
            $"The run {InputException.Quote(run.Id)} is malformed."
        );
        Require(
            run.Datasets.All(input =>
                input is not null
                && Hash().IsMatch(input.Sha256)
                && run.Parameters.ContainsKey(input.Parameter)
                && sums.GetValueOrDefault(Bundle.DatasetPath(input.Sha256), input.Sha256) == input.Sha256
            )
                && run.Datasets.DistinctBy(input => input.Parameter).Count() == run.Datasets.Count,
            $"A dataset of the run {run.Id} is not the one that it used."
        );
        Require(
            ResultOf(run) is not { } result
                || (
                    result.FormatVersion == 1
                    && result.Experiment == run.Experiment
                    && result.Metrics.Values.All(metric => metric is not null)
                    && result.Files.All(file => file is not null && FileName().IsMatch(file.Name))
                ),
            $"The result of the run {run.Id} is malformed."
        );
    }

    private bool IsSound(BundledSweep sweep) =>
        RunFactory.IsId(sweep.Id)
        && sweep.Members.Count > 0
        && sweep.Members.All(member =>
            member is not null && member.Variant >= 0 && member.Variant < sweep.Grid.Variants.Count
        )
        && !sweep.Members.Select(member => member.RunId).Except(List.Runs.Select(run => run.Id)).Any()
        && sweep.Members.DistinctBy(member => (member.Variant, member.Replication)).Count() == sweep.Members.Count;

    [GeneratedRegex(@"^[A-Za-z0-9][A-Za-z0-9_.-]{0,99}\z")]
    private static partial Regex FileName();

    [GeneratedRegex(@"^[0-9a-f]{64}\z")]
    private static partial Regex Hash();
}
