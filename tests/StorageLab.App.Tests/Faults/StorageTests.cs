using System.Net;
using System.Net.Http.Json;
using StorageLab.App.Tests.Harness;
using static Microsoft.Playwright.Assertions;

namespace StorageLab.App.Tests.Faults;

public sealed class StorageTests
{
    [Fact]
    public async Task Runs_and_open_pages_outlast_a_crash_of_the_database_that_is_longer_than_a_lease()
    {
        using var cluster = new PostgresCluster();
        await using var server = new Server { Workers = 1, Postgres = cluster.NewDatabase() };
        await server.InitializeAsync();
        await using var chromium = await Chromium.StartAsync(server);
        using var person = new Person(server.Url);
        var page = await chromium.OpenAsync("runs");
        var running = await server.SubmitAsync(
            "conflicts",
            new
            {
                arrivals = "poisson",
                propagation_rates_per_s = 1000,
                precision_percent = 0.001,
                max_updates = 200_000_000,
            }
        );
        var waiting = await server.SubmitAsync("transfer-rate");
        await server.WhenAsync(running, run => (string?)run["status"] == "running");

        cluster.Stop();
        var refused = await person.AskAsync(
            "POST",
            "api/runs",
            JsonContent.Create(new { experiment = "transfer-rate" })
        );
        Assert.Equal(
            (HttpStatusCode.ServiceUnavailable, HttpStatusCode.ServiceUnavailable),
            (refused.Status, (await person.ReadAsync("healthz")).Status)
        );
        Assert.Contains("database does not answer", refused.Text, StringComparison.Ordinal);
        await Task.Delay(new Runs.Queue.QueueOptions().Lease, Wait.Token);
        cluster.Start();

        await Wait.UntilAsync(() => person.ReadAsync("healthz"), answer => answer.Status == HttpStatusCode.OK);
        foreach (var id in (string[])[running, waiting, await server.SubmitAsync("transfer-rate")])
        {
            var run = await server.WhenEndedAsync(id);
            Assert.Equal(("succeeded", 1), ((string?)run["status"], (int)run["attempts"]!));
        }

        await Expect(page.Locator("[data-status=succeeded]")).ToHaveCountAsync(3);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_broken_upload_leaves_nothing_and_a_full_disk_is_named_and_loses_nothing(bool onPostgres)
    {
        using var disk = new SmallDisk();
        using var cluster = new PostgresCluster();
        var tablespace = Directory.CreateDirectory(Path.Combine(disk.Root, "postgres")).FullName;
        await using var server = new Server
        {
            Data = Path.Combine(disk.Root, "data"),
            Postgres = onPostgres ? cluster.NewDatabase(tablespace: tablespace) : null,
        };
        await server.InitializeAsync();
        using var person = new Person(server.Url);
        var before = await server.WhenEndedAsync(await server.SubmitAsync("idle-gaps"));
        await BreakUploadAsync(server);

        disk.Fill();
        var upload = await person.AskAsync("POST", "api/datasets?name=late.csv", new StringContent("time\n1\n2\n"));
        Assert.Equal(
            (HttpStatusCode.InsufficientStorage, HttpStatusCode.ServiceUnavailable),
            (upload.Status, (await person.ReadAsync("healthz")).Status)
        );
        Assert.Contains("disk is full", upload.Text, StringComparison.Ordinal);

        // The database takes runs for as long as its files have room inside them.
        var accepted = 0;
        var refusal = await Wait.UntilAsync(
            () => person.AskAsync("POST", "api/runs", JsonContent.Create(new { experiment = "idle-gaps" })),
            answer => answer.Status != HttpStatusCode.Created || ++accepted < 0
        );
        Assert.Equal(
            (HttpStatusCode.InsufficientStorage, true),
            (refusal.Status, refusal.Text.Contains("disk is full", StringComparison.Ordinal))
        );
        Assert.Equal($"{before}", $"{await server.WhenEndedAsync((string)before["id"]!)}");

        disk.Free();
        await server.WhenEndedAsync(
            await server.SubmitAsync(
                "idle-gaps",
                new { trace = await server.UploadAsync("late.csv", "time\n1\n2\n4\n") }
            )
        );
        var runs = (
            await Wait.UntilAsync(
                () => server.Http.GetFromJsonAsync<System.Text.Json.Nodes.JsonArray>("api/runs?limit=1000"),
                all => all!.All(run => run!["finished_at"] is not null)
            )
        )!;
        Assert.Equal((accepted + 2, "succeeded"), (runs.Count, (string?)runs[0]!["status"]));
        foreach (var run in runs)
        {
            Assert.Contains(
                (string?)run!["status"] == "failed" ? "disk is full" : "start_s,length_s",
                (string?)run["error"] ?? (await person.ReadAsync($"api/runs/{run["id"]}/files/gaps.csv")).Text,
                StringComparison.Ordinal
            );
        }

        Assert.Equal(HttpStatusCode.OK, (await person.ReadAsync("healthz")).Status);
        Assert.Empty(Directory.GetFiles(server.Folder.Incoming));
    }

    private static async Task BreakUploadAsync(Server server)
    {
        (await server.StallUploadAsync("half.csv")).Dispose();
        await Wait.UntilAsync(
            () => Task.FromResult(Directory.GetFiles(server.Folder.Incoming).Length),
            count => count == 0
        );
        Assert.DoesNotContain(
            "half.csv",
            await server.Http.GetStringAsync("api/datasets", Wait.Token),
            StringComparison.Ordinal
        );
    }
}
