using System.Text.Json.Nodes;

namespace StorageLab.App.Tests.Harness;

/// <summary>Reads the fields of the API's runs, sweeps and datasets that most tests look at.</summary>
internal static class ApiJson
{
    public static string Id(this JsonNode item) => (string)item["id"]!;

    public static string? Status(this JsonNode runOrSweep) => (string?)runOrSweep["status"];

    public static int Attempts(this JsonNode run) => (int)run["attempts"]!;

    /// <summary>Returns one of a sweep's counts of runs, such as "total", "running" or "reused".</summary>
    public static int RunCount(this JsonNode sweep, string kind) => (int)sweep["progress"]![kind]!;

    public static string MemberRunId(this JsonNode sweep, int index) => (string)sweep["members"]![index]!["run_id"]!;
}
