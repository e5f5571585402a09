using Microsoft.AspNetCore.WebUtilities;
using StorageLab.Runs.Accounts;

namespace StorageLab.App;

/// <summary>Builds every link, relative to the site's base.</summary>
internal static class Links
{
    public const string Home = "./";
    public const string Experiments = "experiments";
    public const string Datasets = "datasets";
    public const string Drives = "drives";
    public const string Sweeps = "sweeps";
    public const string Reproductions = "reproductions";
    public const string Workers = "workers";
    public const string Hangfire = "hangfire";
    public const string Account = "account";
    public const string Password = "account/password";
    public const string People = "people";
    public const string SignOut = "sign-out";
    public const string OpenApi = "openapi/v1.json";

    public static string SignIn(string? next = null) => Query("sign-in", ("next", next));

    public static string SingleSignOn(string? next = null, string? invitation = null) =>
        Query("sign-in/provider", ("next", next), ("invitation", invitation));

    public static string Join(string secret) => $"join/{Part(secret)}";

    /// <summary>The page that a share link shows.</summary>
    public static string Shared(ShareLink link) =>
        link.SweepId is not null ? Sweep(link.SweepId)
        : link.ReadRunIds() is [var only] ? Run(only)
        : Compare(link.ReadRunIds());

    public static string SubmittedBy(string name) => Search($"by:{name}");

    public static string Experiment(string id, string? from = null, string? dataset = null) =>
        Query($"{Experiments}/{Part(id)}", ("from", from), ("dataset", dataset));

    public static string Dataset(string id) => $"{Datasets}/{Part(id)}";

    public static string DatasetContent(string id) => $"api/{Dataset(id)}/content";

    public static string Drive(string id) => $"{Drives}/{Part(id)}";

    public static string DriveJson(string id) => $"api/{Drive(id)}";

    public static string Runs(string? experiment = null, string? status = null, int page = 1) =>
        Query("runs", ("experiment", experiment), ("status", status), ("page", page > 1 ? $"{page}" : null));

    public static string Search(string query) => Query("runs", ("q", query));

    public static string Tagged(string tag) => Search(tag.Any(char.IsWhiteSpace) ? $"tag:\"{tag}\"" : $"tag:{tag}");

    public static string Sweep(string id) => $"{Sweeps}/{Part(id)}";

    public static string SweepForm(string experiment, string from) => Query(Experiment(experiment), ("sweep", from));

    /// <summary>With what the page's own query says of metric, axes and baseline, so that a report shows what the page does.</summary>
    public static string Export(string format, IEnumerable<string> runs, string? sweep, string pageQuery) =>
        Query(
            $"api/export.{format}",
            [
                ("runs", string.Join(',', runs)),
                ("sweep", sweep),
                .. QueryHelpers
                    .ParseQuery(pageQuery)
                    .Where(pair =>
                        pair.Key is "metric" or "goal" or "x" or "group" or "baseline" or ['a', 't', '.', ..]
                    )
                    .Select(pair => (pair.Key, (string?)pair.Value)),
            ]
        );

    public static string Run(string id) => $"runs/{Part(id)}";

    public static string RunJson(string id) => $"api/{Run(id)}";

    public static string RunTable(string id, string table) => $"{RunJson(id)}/tables/{Part(table)}.csv";

    public static string RunFile(string id, string name) => $"{RunJson(id)}/files/{Part(name)}";

    public static string Compare(IEnumerable<string> runs) => $"compare?runs={string.Join(',', runs.Select(Part))}";

    private static string Part(string text) => Uri.EscapeDataString(text);

    private static string Query(string path, params (string Name, string? Value)[] values) =>
        QueryHelpers.AddQueryString(
            path,
            values
                .Where(pair => !string.IsNullOrEmpty(pair.Value))
                .Select(pair => KeyValuePair.Create(pair.Name, pair.Value))
        );
}
