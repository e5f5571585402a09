using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using StorageLab.Core.Parameters;
using StorageLab.Core.Results;

namespace StorageLab.Runs.Model;

/// <summary>What is derived from a run so that it can be found, and listed without its result.</summary>
public static class RunIndex
{
    /// <summary>Equal for runs of one experiment with the same values, seed included, on the same content.</summary>
    public static string Fingerprint(Run run)
    {
        var values = run.ReadParameters()
            .OrderBy(pair => pair.Key, StringComparer.Ordinal)
            .Select(pair =>
                KeyValuePair.Create<string, JsonNode?>(
                    pair.Key,
                    run.Inputs.Find(input => input.Parameter == pair.Key)?.Sha256 ?? ParameterText.From(pair.Value)
                )
            );
        return Convert.ToHexStringLower(
            SHA256.HashData(Encoding.UTF8.GetBytes($"{run.Experiment} {new JsonObject(values).ToJsonString()}"))
        );
    }

    public static string SearchText(Run run) =>
        string.Join(
                '\n',
                [
                    run.Id,
                    run.Experiment,
                    run.Name,
                    run.Notes,
                    run.Tags,
                    .. RunValue.OfParameters(run).Select(value => value.Text),
                ]
            )
            .ToLowerInvariant();

    public static string Headline(Result result) =>
        JsonSerializer.Serialize(result.Metrics.Values.FirstOrDefault(metric => metric.Headline), Result.JsonOptions);

    public static string Warnings(Result result) => JsonSerializer.Serialize(result.Warnings, Result.JsonOptions);

    /// <summary>Fills in all of it, for a run that has none yet.</summary>
    public static Run Complete(Run run, Result? result = null)
    {
        (run.Fingerprint, run.SearchText) = (Fingerprint(run), SearchText(run));
        run.Values.AddRange([
            .. RunValue.OfParameters(run),
            .. result is null ? [] : RunValue.OfMetrics(run.Number, result),
        ]);
        (run.HeadlineJson, run.WarningsJson) = result is null ? (null, null) : (Headline(result), Warnings(result));
        return run;
    }
}
