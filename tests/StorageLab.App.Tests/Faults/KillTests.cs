using System.Text.Json.Nodes;
using StorageLab.App.Tests.Harness;
using StorageLab.Runs.Model;

namespace StorageLab.App.Tests.Faults;

[Trait(Category.Name, Category.Fault)]
public sealed class KillTests(PostgresCluster cluster)
{
    private const int Variants = 10;
    private const int Replications = 30;
    private const int TotalRuns = Variants * Replications;

    private static readonly Dictionary<string, string> Parameters = new()
    {
        ["arrival_rate_per_s"] = "1",
        ["propagation_rates_per_s"] = "1",
        ["replicas"] = "2..11",
        ["precision_percent"] = "5",
    };

    private static readonly int[] SucceededRunsAtKills = [10, 60, 110];
    private static readonly Lazy<Task<JsonArray>> UndisturbedRuns = new(SweepOnCommandLineAsync);

    [Theory]
    [InlineData(false)]
    [InlineData(true, Traits = [Category.Name, Category.Postgres])]
    public async Task Three_hundred_runs_outlast_kills_of_server_and_workers_each_with_one_undisturbed_result(
        bool onPostgres
    )
    {
        await using var server = new Server
        {
            StartsEmpty = true,
            Workers = 1,
            Postgres = cluster.NewDatabaseIf(onPostgres),
        };
        var worker = await StartTogetherWithWorkerAsync(server);
        var id = await server.SubmitSweepAsync("conflicts", Parameters, Replications);

        foreach (var succeeded in SucceededRunsAtKills)
        {
            await server.WaitForSweepAsync(id, sweep => sweep.RunCount("succeeded") >= succeeded);
            await Task.WhenAll(server.KillAsync(), worker.KillAsync());
            worker = await StartTogetherWithWorkerAsync(server);
        }

        var ended = await server.WaitForSweepEndAsync(id);
        Assert.Equal(TotalRuns, ended.RunCount("succeeded"));

        var export = await server.GetObjectAsync($"api/export.json?sweep={id}");
        var runs = export["runs"]!.AsArray();
        var undisturbedRuns = await UndisturbedRuns.Value;
        var expected = undisturbedRuns.Select(run => $"{run!["parameters"]} {run["metrics"]}");
        var actual = runs.Select(run => $"{run!["parameters"]} {run["result"]!["metrics"]}");
        Assert.Equal(expected.Order(), actual.Order());

        await using var db = StorageLabDb.Open(server.Folder);
        Assert.Equal(TotalRuns, db.Runs.Count());
        Assert.Equal(TotalRuns, db.Results.Count());
        Assert.Contains(runs, run => run!.Attempts() > 1);
    }

    /// <summary>Starts the server and a worker at the same time, and returns the worker.</summary>
    private static async Task<Daemon> StartTogetherWithWorkerAsync(Server server)
    {
        var serverStart = server.InitializeAsync().AsTask();
        var worker = await server.AddWorkerAsync();
        await serverStart;
        return worker;
    }

    private static async Task<JsonArray> SweepOnCommandLineAsync()
    {
        var settings = Product.SetOptions([.. Parameters.Select(parameter => $"{parameter.Key}={parameter.Value}")]);
        string[] arguments = ["sweep", "conflicts", "--replications", $"{Replications}", "--json", .. settings];
        var result = await Product.RunAsync(arguments);
        return JsonNode.Parse(result.Output)!["runs"]!.AsArray();
    }
}
