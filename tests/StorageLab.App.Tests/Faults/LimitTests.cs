using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;
using StorageLab.App.Tests.Harness;

namespace StorageLab.App.Tests.Faults;

public sealed class LimitTests
{
    [Fact]
    public async Task A_run_that_takes_too_long_fails_with_the_reason()
    {
        await using var server = new Server { Options = ["--run-seconds", "1"] };
        await server.InitializeAsync();
        AssertFailed(
            "limit of 1 s",
            await server.WhenEndedAsync(await server.SubmitAsync("conflicts", Server.Endless))
        );
    }

    [Fact]
    public async Task A_run_that_exhausts_its_memory_or_is_killed_fails_alone()
    {
        await using var server = new Server { Options = ["--run-memory-mb", "150"] };
        await server.InitializeAsync();
        var victim = await RunningAsync(server);
        using var process = HostsOf(server).Single();
        var bystander = await RunningAsync(server);
        process.Kill();
        AssertFailed("process died", await server.WhenEndedAsync(victim));
        AssertFailed(
            "limit of 150 MB",
            await server.WhenEndedAsync(await server.SubmitAsync("lfs-write-cost", new { segments = 400_000 }))
        );
        Assert.Equal(
            "succeeded",
            (string?)(await server.WhenEndedAsync(await server.SubmitAsync("transfer-rate")))["status"]
        );
        Assert.Equal("running", (string?)(await server.WhenAsync(bystander, _ => true))["status"]);
        Assert.Empty(server.Complaints);
    }

    [Theory]
    [InlineData("TERM", 0, 1)]
    [InlineData("KILL", 137, 2)]
    public async Task No_run_outlives_its_server_and_an_orderly_stop_costs_no_attempt(
        string signal,
        int exit,
        int attempts
    )
    {
        await using var server = new Server();
        await server.InitializeAsync();
        var id = await RunningAsync(server);
        using var host = HostsOf(server).Single();
        using var upload = await server.StallUploadAsync("slow.csv");

        // A service manager sends SIGTERM to every process of the service.
        Prerequisites.Run(
            Prerequisites.Program("bash"),
            ["-c", $"kill -{signal} {server.ProcessId} {(signal == "TERM" ? host.Id : "")}"]
        );
        // This returns once the error stream has closed, which the run's process holds open too.
        Assert.Equal(exit, await server.WhenExitedAsync());
        await server.KillAsync();
        await server.InitializeAsync();
        Assert.Equal(
            "running",
            (string?)
                (
                    await server.WhenAsync(id, run =>
                        (string?)run["status"] == "failed" || (int)run["attempts"]! == attempts
                    )
                )["status"]
        );
    }

    private static async Task<string> RunningAsync(Server server) =>
        (string)
            (
                await server.WhenAsync(await server.SubmitAsync("conflicts", Server.Endless), run =>
                    run["step"] is not null
                )
            )["id"]!;

    private static IEnumerable<Process> HostsOf(Server server)
    {
        Prerequisites.Need(OperatingSystem.IsLinux(), "Linux");
        return Prerequisites
            .Run(Prerequisites.Program("pgrep"), ["-P", $"{server.ProcessId}"])
            .Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(id => Process.GetProcessById(int.Parse(id, CultureInfo.InvariantCulture)));
    }

    private static void AssertFailed(string reason, JsonObject run)
    {
        Assert.Equal("failed", (string?)run["status"]);
        Assert.Contains(reason, (string?)run["error"], StringComparison.Ordinal);
    }
}
