using System.Collections.Concurrent;
using System.Net;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using StorageLab.App.Tests.Harness;

namespace StorageLab.App.Tests;

public sealed class MonitoringTests
{
    [Fact]
    public async Task A_run_shows_in_the_log_and_the_metrics_and_an_unwritable_folder_in_the_health_check()
    {
        var received = new ConcurrentQueue<string>();
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        await using var collector = builder.Build();
        collector.Run(
            async (HttpContext context) =>
                received.Enqueue(await new StreamReader(context.Request.Body).ReadToEndAsync())
        );
        await collector.StartAsync(Wait.Token);

        await using var server = new Server
        {
            Options = ["--json-logs"],
            Variables = new()
            {
                ["OTEL_EXPORTER_OTLP_ENDPOINT"] = collector.Urls.Single(),
                ["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf",
                ["OTEL_METRIC_EXPORT_INTERVAL"] = "300",
                ["NO_PROXY"] = "127.0.0.1",
                ["no_proxy"] = "127.0.0.1",
            },
        };
        await server.InitializeAsync();
        var id = await server.SubmitAsync("transfer-rate");
        var line = await Wait.UntilAsync(
            () => Task.FromResult(server.Complaints.FirstOrDefault()),
            first => first is not null
        );
        Assert.Equal(
            (id, "succeeded"),
            ((string?)JsonNode.Parse(line!)!["State"]!["RunId"], (string?)JsonNode.Parse(line!)!["State"]!["Outcome"])
        );
        Assert.Contains(
            "storagelab.runs",
            await Wait.UntilAsync(
                () => Task.FromResult(received.LastOrDefault("")),
                body => body.Contains("storagelab.attempt.duration", StringComparison.Ordinal)
            ),
            StringComparison.Ordinal
        );

        Assert.Equal("Healthy", await server.Http.GetStringAsync("healthz", Wait.Token));
        Directory.Delete(Path.Combine(server.Data, "incoming"));
        await File.WriteAllTextAsync(Path.Combine(server.Data, "incoming"), "in the way", Wait.Token);
        using var health = await server.Http.GetAsync("healthz", Wait.Token);
        Assert.Equal(HttpStatusCode.ServiceUnavailable, health.StatusCode);
    }
}
