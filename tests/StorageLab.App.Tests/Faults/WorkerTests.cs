using System.Net.Http.Json;
using System.Text.Json.Nodes;
using StorageLab.App.Tests.Harness;

namespace StorageLab.App.Tests.Faults;

public sealed class WorkerTests(PostgresCluster cluster)
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Progress_and_cancel_cross_processes_and_SIGTERM_hands_a_run_to_another_worker(bool onPostgres)
    {
        await using var server = new Server { Workers = 0, Postgres = cluster.NewDatabaseIf(onPostgres) };
        await server.InitializeAsync();
        var id = await server.SubmitAsync("conflicts", Server.Endless);
        Task WhenOnlyAsync(Daemon worker) =>
            Wait.UntilAsync(
                async () =>
                    string.Join(
                        ';',
                        (await server.Http.GetFromJsonAsync<JsonArray>("api/workers"))!.Select(it =>
                            $"{it!["process_id"]} {it["run_ids"]!.AsArray().SingleOrDefault()}"
                        )
                    ),
                listed => listed == $"{worker.Id} {id}"
            );

        var first = await server.AddWorkerAsync();
        await server.WhenAsync(id, run => $"{run["step"]}".StartsWith("Simulating", StringComparison.Ordinal));
        await WhenOnlyAsync(first);
        Assert.Equal(0, await first.TerminateAsync());
        await WhenOnlyAsync(await server.AddWorkerAsync());

        var next = await server.SubmitAsync("idle-gaps");
        using var cancelled = await server.Http.PostAsync($"api/runs/{id}/cancel", null, Wait.Token);
        Assert.Equal("succeeded", (string?)(await server.WhenEndedAsync(next))["status"]);
        Assert.NotEmpty(await server.Http.GetByteArrayAsync($"api/runs/{next}/files/gaps.csv", Wait.Token));
        Assert.Equal(1, (int)(await server.WhenEndedAsync(id))["attempts"]!);
        Assert.Empty(server.Complaints);
    }
}
