using System.Collections.Concurrent;
using System.Net;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using StorageLab.App.Tests.Harness;

namespace StorageLab.App.Tests;

[Trait(Category.Name, Category.EndToEnd)]
public sealed class MonitoringTests
{
    private readonly ConcurrentQueue<string> exports = new();

    [Fact]
    public async Task A_run_shows_in_the_log_and_the_metrics_and_an_unwritable_folder_in_the_health_check()
    {
        await using var collector = await StartCollectorAsync();
        await using var server = CreateServerThatExportsTo(collector.Urls.Single());
        await server.InitializeAsync();

        var id = await server.SubmitRunAsync("transfer-rate");

        await Wait.UntilTrueAsync(() => server.Log.Any());
        var logged = JsonNode.Parse(server.Log.First())!["State"]!;
        Assert.Equal(id, (string?)logged["RunId"]);
        Assert.Equal("succeeded", (string?)logged["Outcome"]);

        // An export is protobuf, in which the metrics' names stand as plain text.
        var export = await Wait.UntilAsync(
            () => Task.FromResult(exports.LastOrDefault("")),
            body => body.Contains("storagelab.attempt.duration", StringComparison.Ordinal)
        );
        Assert.Contains("storagelab.runs", export, StringComparison.Ordinal);

        Assert.Equal("Healthy", await server.GetTextAsync("healthz"));
        Directory.Delete(server.Folder.Incoming);
        await File.WriteAllTextAsync(server.Folder.Incoming, "in the way", Wait.Token);
        using var health = await server.Http.GetAsync("healthz", Wait.Token);
        Assert.Equal(HttpStatusCode.ServiceUnavailable, health.StatusCode);
    }

    private static Server CreateServerThatExportsTo(string collectorUrl) =>
        new()
        {
            Options = ["--json-logs"],
            Variables =
            {
                ["OTEL_EXPORTER_OTLP_ENDPOINT"] = collectorUrl,
                ["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf",
                ["OTEL_METRIC_EXPORT_INTERVAL"] = "300",
                ["NO_PROXY"] = "127.0.0.1",
                ["no_proxy"] = "127.0.0.1",
            },
        };

    /// <summary>Starts a stand-in for an OpenTelemetry collector, which keeps the body of every request.</summary>
    private async Task<WebApplication> StartCollectorAsync()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        var collector = builder.Build();
        collector.Run(RecordExportAsync);
        await collector.StartAsync(Wait.Token);
        return collector;
    }

    private async Task RecordExportAsync(HttpContext context)
    {
        using var reader = new StreamReader(context.Request.Body);
        exports.Enqueue(await reader.ReadToEndAsync());
    }
}
