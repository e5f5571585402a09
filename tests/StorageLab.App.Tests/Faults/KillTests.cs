using System.Text.Json.Nodes;
using StorageLab.App.Tests.Harness;
using StorageLab.Runs.Model;

namespace StorageLab.App.Tests.Faults;

public sealed class KillTests(PostgresCluster cluster)
{
    private static readonly string[] Settings =
    [
        "arrival_rate_per_s=1",
        "propagation_rates_per_s=1",
        "replicas=2..11",
        "precision_percent=5",
    ];

    private static readonly Lazy<Task<(int Exit, string Output, string Error)>> Undisturbed = new(() =>
        Product.RunAsync([
            "sweep",
            "conflicts",
            "--replications",
            "30",
            "--json",
            .. Settings.SelectMany(setting => new[] { "--set", setting }),
        ])
    );

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Three_hundred_runs_through_kills_of_server_and_workers_each_end_with_the_one_result_of_an_undisturbed_run(
        bool onPostgres
    )
    {
        await using var server = new Server
        {
            StartsEmpty = true,
            Workers = 1,
            Postgres = cluster.NewDatabaseIf(onPostgres),
        };
        var starting = server.InitializeAsync().AsTask();
        var worker = await server.AddWorkerAsync();
        await starting;
        var id = await server.SweepAsync(
            "conflicts",
            Settings.Select(setting => setting.Split('=')).ToDictionary(parts => parts[0], parts => parts[1]),
            30
        );
        foreach (var done in (int[])[10, 60, 110])
        {
            await server.WhenSweepAsync(id, sweep => (int)sweep["progress"]!["succeeded"]! >= done);
            await Task.WhenAll(server.KillAsync(), worker.KillAsync());
            (starting, worker) = (server.InitializeAsync().AsTask(), await server.AddWorkerAsync());
            await starting;
        }

        Assert.Equal(300, (int)(await server.WhenSweptAsync(id))["progress"]!["succeeded"]!);
        var runs = JsonNode.Parse(await server.Http.GetStringAsync($"api/export.json?sweep={id}", Wait.Token))![
            "runs"
        ]!.AsArray();
        var undisturbed = JsonNode.Parse((await Undisturbed.Value).Output)!["runs"]!.AsArray();
        Assert.Equal(
            undisturbed.Select(run => $"{run!["parameters"]} {run["metrics"]}").Order(),
            runs.Select(run => $"{run!["parameters"]} {run["result"]!["metrics"]}").Order()
        );
        await using var db = StorageLabDb.Open(server.Folder);
        Assert.Equal((300, 300), (db.Runs.Count(), db.Results.Count()));
        Assert.Contains(runs, run => (int)run!["attempts"]! > 1);
    }
}
