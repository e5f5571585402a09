using StorageLab.App.Tests.Harness;

namespace StorageLab.App.Tests.Faults;

public sealed class RestartTests(Server server) : IClassFixture<Server>
{
    [Fact]
    public async Task Runs_killed_with_the_server_finish_after_a_restart_with_the_result_they_would_have_had()
    {
        // Some seconds of work: long enough to be caught running.
        var slow = new
        {
            arrivals = "poisson",
            propagation_rates_per_s = 1000,
            precision_percent = 0.001,
            max_updates = 200_000_000,
        };
        var before = await server.WhenEndedAsync(await server.SubmitAsync("transfer-rate"));
        var first = await server.SubmitAsync("conflicts", slow);
        var second = await server.SubmitAsync("conflicts", slow);
        await server.WhenAsync(first, run => (double)run["progress"]! > 0);
        await server.WhenAsync(second, run => (string?)run["status"] == "running");
        var waiting = await server.SubmitAsync("conflicts", slow);

        await server.KillAsync();
        await server.InitializeAsync();

        var killed = await server.WhenEndedAsync(first);
        var queued = await server.WhenEndedAsync(waiting);
        Assert.Equal(("succeeded", 2), ((string?)killed["status"], (int?)killed["attempts"]));
        Assert.Equal(("succeeded", 1), ((string?)queued["status"], (int?)queued["attempts"]));
        Assert.Equal("succeeded", (string?)(await server.WhenEndedAsync(second))["status"]);
        Assert.Equal(queued["result"]!.ToJsonString(), killed["result"]!.ToJsonString());
        Assert.Equal(before.ToJsonString(), (await server.WhenEndedAsync((string)before["id"]!)).ToJsonString());
    }
}
