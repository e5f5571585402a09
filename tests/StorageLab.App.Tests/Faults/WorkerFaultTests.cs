using System.Text.Json.Nodes;
using StorageLab.App.Tests.Harness;

namespace StorageLab.App.Tests.Faults;

[Trait(Category.Name, Category.Fault)]
public sealed class WorkerFaultTests(PostgresCluster cluster)
{
    [Theory]
    [InlineData(false)]
    [InlineData(true, Traits = [Category.Name, Category.Postgres])]
    public async Task Progress_and_cancel_cross_processes_and_SIGTERM_hands_a_run_to_another_worker(bool onPostgres)
    {
        await using var server = new Server { Workers = 0, Postgres = cluster.NewDatabaseIf(onPostgres) };
        await server.InitializeAsync();
        var endlessId = await server.SubmitRunAsync("conflicts", LongConflicts.Endless);

        var firstWorker = await server.AddWorkerAsync();
        await server.WaitForRunAsync(endlessId, IsSimulating);
        await WaitUntilOnlyWorkerHoldsAsync(server, firstWorker, endlessId);

        Assert.Equal(0, await firstWorker.TerminateAsync());
        var secondWorker = await server.AddWorkerAsync();
        await WaitUntilOnlyWorkerHoldsAsync(server, secondWorker, endlessId);

        // The worker takes one run at a time, so the next one ends only if the cancellation reaches it.
        var nextId = await server.SubmitRunAsync("idle-gaps");
        using var cancellation = await server.Http.PostAsync($"api/runs/{endlessId}/cancel", null, Wait.Token);
        var next = await server.WaitForRunEndAsync(nextId);
        Assert.Equal("succeeded", next.Status());
        Assert.NotEmpty(await server.GetBytesAsync($"api/runs/{nextId}/files/gaps.csv"));

        var endless = await server.WaitForRunEndAsync(endlessId);
        Assert.Equal(1, endless.Attempts());
        Assert.Empty(server.Log);
    }

    private static bool IsSimulating(JsonObject run)
    {
        var step = (string?)run["step"] ?? "";
        return step.StartsWith("Simulating", StringComparison.Ordinal);
    }

    private static async Task WaitUntilOnlyWorkerHoldsAsync(Server server, Daemon worker, string runId)
    {
        await Wait.UntilAsync(() => server.GetArrayAsync("api/workers"), ListsOnlyThatWorker);

        bool ListsOnlyThatWorker(JsonArray workers)
        {
            if (workers is not [{ } listed])
            {
                return false;
            }

            var heldRunId = (string?)listed["run_ids"]!.AsArray().SingleOrDefault();
            return (int)listed["process_id"]! == worker.ProcessId && heldRunId == runId;
        }
    }
}
