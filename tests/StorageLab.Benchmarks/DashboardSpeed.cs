using System.Diagnostics;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Microsoft.EntityFrameworkCore;
using StorageLab.Runs;
using StorageLab.Runs.Backups;
using StorageLab.Runs.Databases;
using StorageLab.Runs.Model;

namespace StorageLab.Benchmarks;

/// <summary>
/// A real server, on every core, with 100,000 stored runs. Pages are timed to the last byte of their HTML, which holds the tables.
/// Where STORAGELAB_BENCHMARK_DATABASE names an empty PostgreSQL database, the runs are copied there first.
/// </summary>
internal sealed class DashboardSpeed : IBenchmark
{
    private const int Stored = 100_000;
    private const int Tries = 15;

    public string Name => "dashboard";

    public IEnumerable<string> Run()
    {
        Free(Process.GetCurrentProcess());
        var folder = new DataFolder(Directory.CreateTempSubdirectory("storagelab-benchmark-").FullName);
        try
        {
            var ids = Serve(folder, SeedAsync);
            yield return $"{Stored:N0} runs with {Fill(folder):N0} values";
            if (Environment.GetEnvironmentVariable("STORAGELAB_BENCHMARK_DATABASE") is { } postgres)
            {
                (folder, var copying) = (
                    new DataFolder(folder.Root) { Postgres = PostgresAddress.Parse(postgres) },
                    Stopwatch.StartNew()
                );
                Backup.CopyToPostgres(folder, replaces: false);
                yield return $"copying them to PostgreSQL: {copying.Elapsed.TotalSeconds:0} s";
            }

            foreach (var line in Serve(folder, http => MeasureAsync(http, ids)))
            {
                yield return line;
            }
        }
        finally
        {
            Microsoft.Data.Sqlite.SqliteConnection.ClearAllPools();
            Directory.Delete(folder.Root, recursive: true);
        }
    }

    private static T Serve<T>(DataFolder folder, Func<HttpClient, Task<T>> use)
    {
        var app = AppContext.BaseDirectory.Replace(
            Path.Combine("tests", "StorageLab.Benchmarks"),
            Path.Combine("src", "StorageLab.App"),
            StringComparison.Ordinal
        );
        using var server = Process.Start(
            new ProcessStartInfo(
                "dotnet",
                [Path.Combine(app, "storagelab.dll"), "--urls", "http://127.0.0.1:0", "--data", folder.Root]
            )
            {
                RedirectStandardOutput = true,
                Environment = { ["STORAGELAB_DATABASE"] = folder.Postgres },
            }
        )!;
        try
        {
            using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false })
            {
                BaseAddress = new Uri(server.StandardOutput.ReadLine()!.Split(' ')[^1]),
            };
            return use(http).GetAwaiter().GetResult();
        }
        finally
        {
            server.Kill();
            server.WaitForExit();
        }
    }

    private static void Free(Process process)
    {
        if (OperatingSystem.IsLinux() || OperatingSystem.IsWindows())
        {
            process.ProcessorAffinity = (nint)((1L << Math.Min(Environment.ProcessorCount, 62)) - 1);
        }
    }

    private static async Task<JsonObject> PostAsync(HttpClient http, string route, object body)
    {
        using var answer = await http.PostAsJsonAsync(route, body);
        return (await answer.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<JsonObject>())!;
    }

    /// <summary>Submits to "runs" or "sweeps", and waits for the end.</summary>
    private static async Task<JsonObject> CompleteAsync(HttpClient http, string kind, object body)
    {
        var it = await PostAsync(http, $"api/{kind}", body);
        for (
            ;
            (string?)it["status"] is "queued" or "running";
            it = (await http.GetFromJsonAsync<JsonObject>($"api/{kind}/{it["id"]}"))!
        )
        {
            await Task.Delay(kind == "runs" ? 50 : 500);
        }

        return it;
    }

    private static async Task<List<string>> SeedAsync(HttpClient http)
    {
        var ids = new List<string>();
        foreach (var seed in Enumerable.Range(1, 20))
        {
            ids.Add(
                (string)
                    (
                        await CompleteAsync(
                            http,
                            "runs",
                            new { experiment = "disk-replay", parameters = new { workload = "random", seed } }
                        )
                    )["id"]!
            );
        }

        return ids;
    }

    private static async Task<List<string>> MeasureAsync(HttpClient http, List<string> ids)
    {
        Task<string> PageAsync(string link, string expected) =>
            TimedAsync(async () =>
            {
                var start = Stopwatch.GetTimestamp();
                return (await http.GetStringAsync(link)).Contains(expected, StringComparison.Ordinal)
                    ? Stopwatch.GetElapsedTime(start)
                    : throw new InvalidOperationException($"{link} lacks {expected}.");
            });
        Task<string> StartAsync() =>
            TimedAsync(async () =>
                DateTime.UtcNow is var sent
                    ? (DateTime)
                        (await CompleteAsync(http, "runs", new { experiment = "transfer-rate" }))["finished_at"]! - sent
                    : default
            );

        var list =
            $"runs?q={Uri.EscapeDataString("busy_percent > 0.5")}&sort=-metrics.mean_response_ms&columns=metrics.mean_response_ms,metrics.busy_percent";
        var compare = $"compare?runs={string.Join(',', ids)}";
        List<string> lines =
        [
            $"the list, half of it passing a filter, sorted by a metric: {await PageAsync(list, "data-value")}",
            $"the list, searched for a word: {await PageAsync("runs?q=copy777", "copy777")}",
            $"twenty runs compared: {await PageAsync(compare, "mean_response_ms")}",
            $"from submission to the end of a tiny run: {await StartAsync()}",
        ];
        var sweeping = Stopwatch.StartNew();
        await CompleteAsync(
            http,
            "sweeps",
            new { experiment = "transfer-rate", parameters = new { rpm = "5001..6000:1000" } }
        );
        lines.Add($"a sweep of 1,000 tiny runs: {sweeping.Elapsed.TotalSeconds:0.0} s");
        var endless = new
        {
            arrivals = "poisson",
            propagation_rates_per_s = 1e9,
            max_updates = 1e12,
        };
        var submitting = Stopwatch.StartNew();
        await PostAsync(
            http,
            "api/sweeps",
            new
            {
                experiment = "conflicts",
                parameters = endless,
                replications = 2000,
            }
        );
        lines.Add($"submitting a sweep of 2,000 runs: {submitting.ElapsedMilliseconds} ms");
        lines.Add($"from submission to the end of a tiny run, beside that sweep: {await StartAsync()}");
        await Task.WhenAll(
            Enumerable
                .Range(0, Math.Max(2, Environment.ProcessorCount))
                .Select(_ => PostAsync(http, "api/runs", new { experiment = "conflicts", parameters = endless }))
        );
        return
        [
            .. lines,
            $"with every worker busy, the list: {await PageAsync(list, "data-value")}",
            $"with every worker busy, twenty compared: {await PageAsync(compare, "mean_response_ms")}",
        ];
    }

    private static async Task<string> TimedAsync(Func<Task<TimeSpan>> measure)
    {
        var times = new List<double>();
        while (times.Count < Tries)
        {
            times.Add((await measure()).TotalMilliseconds);
        }

        return $"median {times.Order().ElementAt(Tries / 2):0} ms; the first {times[0]:0}, the slowest after it {times.Skip(1).Max():0}";
    }

    // Copies of the first run, with every number spread over 0 to 1. They have no stored result, which a list never reads.
    private static int Fill(DataFolder folder)
    {
        using var db = StorageLabDb.Open(folder);
        db.Database.SetCommandTimeout(600);
        db.Database.ExecuteSql(
            $"""
            PRAGMA cache_size = -500000;
            WITH RECURSIVE copies(n) AS (SELECT 21 UNION ALL SELECT n + 1 FROM copies WHERE n < {Stored})
            INSERT INTO Runs (Number, Id, Name, Experiment, ParametersJson, Status, CreatedAt, EnqueuedAt, StartedAt, FinishedAt, Attempts, Progress, Version, HeadlineJson, WarningsJson, Fingerprint, SearchText)
            SELECT n, 'copy' || n, 'copy' || n, Experiment, ParametersJson, Status, CreatedAt, EnqueuedAt, StartedAt, FinishedAt, Attempts, Progress, Version, HeadlineJson, WarningsJson, Fingerprint || n, SearchText || ' copy' || n
            FROM copies, Runs WHERE Number = 1;
            INSERT INTO RunValues (RunNumber, Key, Number, Text, Unit)
            SELECT run.Number, Key, CASE WHEN Text IS NULL THEN (run.Number * (7919 + 104729 * length(Key)) % 100003) / 100003.0 END, Text, Unit FROM Runs run, RunValues WHERE RunNumber = 1 AND run.Number > 20;
            PRAGMA wal_checkpoint(TRUNCATE);
            """
        );
        return db.Values.Count();
    }
}
