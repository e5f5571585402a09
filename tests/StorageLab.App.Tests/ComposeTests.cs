using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using StorageLab.App.Tests.Harness;
using YamlDotNet.Serialization;

namespace StorageLab.App.Tests;

/// <summary>What can be checked without a Docker engine: Compose accepts the file, and its commands and settings work together as plain processes.</summary>
public sealed class ComposeTests(PostgresCluster cluster)
{
    [Fact]
    public async Task The_services_commands_and_health_checks_work_together_and_need_a_password()
    {
        using var data = new TempFolder();
        cluster.NewDatabase("storagelab");
        var compose = $"{Prerequisites.Program("docker-compose")} --env-file {data.Write("env", "")} config";
        string Shell(string command) =>
            Prerequisites.Run(Prerequisites.Program("bash"), ["-c", command], Prerequisites.Checkout);
        Assert.Contains("There is no default", Shell($"! POSTGRES_PASSWORD= {compose} 2>&1"), StringComparison.Ordinal);
        var file = new DeserializerBuilder()
            .Build()
            .Deserialize<object>(Shell($"POSTGRES_PASSWORD={cluster.Password} {compose}"));
        var services = JsonNode.Parse(new SerializerBuilder().JsonCompatible().Build().Serialize(file))!["services"]!;
        Assert.Equal(
            (cluster.Password, null),
            ((string?)services["postgres"]!["environment"]!["POSTGRES_PASSWORD"], services["postgres"]!["ports"])
        );
        Assert.Equal($"{services["web"]!["volumes"]}", $"{services["worker"]!["volumes"]}");
        var image = await File.ReadAllLinesAsync(Path.Combine(Prerequisites.Checkout, "Dockerfile"), Wait.Token);
        string[] Last(string instruction) =>
            System.Text.Json.JsonSerializer.Deserialize<string[]>(
                $"[{image.Last(line => line.StartsWith(instruction, StringComparison.Ordinal)).Split('[')[1]}"
            )!;
        Assert.Equal(
            Last("CMD"),
            services["web"]!["command"]!.AsArray().Select(word => $"{word}").Take(Last("CMD").Length)
        );
        Assert.Equal(
            Last("HEALTHCHECK"),
            services["web"]!["healthcheck"]!["test"]!.AsArray().Select(word => $"{word}").Skip(1)
        );
        Assert.Equal(
            ("USER $APP_UID", "postgres"),
            (
                image.Last(line => line.StartsWith("USER", StringComparison.Ordinal)),
                (string?)services["postgres"]!["user"]
            )
        );

        // Each container's address, host name and volume become one on this machine. The dashboard's wildcard address would turn sign-in on; here a flag does.
        var started = ((string[])["web", "worker", "worker"])
            .Select(name =>
            {
                var port = FreePort.Take();
                string Here(JsonNode? text) =>
                    $"{text}"
                        .Replace("0.0.0.0", "127.0.0.1")
                        .Replace(":5080", $":{port}")
                        .Replace("Host=postgres;Port=5432", $"Host=127.0.0.1;Port={cluster.Port}")
                        .Replace("/data", data.Root);
                var process = new Daemon(
                    [
                        .. services[name]!["command"]!.AsArray().Select(Here),
                        .. name == "web" ? ["--sign-in"] : Array.Empty<string>(),
                    ],
                    services[name]!["environment"]!.AsObject().ToDictionary(pair => pair.Key, pair => Here(pair.Value))
                );
                return (
                    Process: process,
                    Port: port,
                    Check: services[name]!["healthcheck"]!["test"]!.AsArray().Skip(1).Select(Here).ToList()
                );
            })
            .ToList();
        try
        {
            var setup = await started[0].Process.WhenSaidAsync(Daemon.SetUp);
            await Task.WhenAll(started.Skip(1).Select(it => it.Process.WhenSaidAsync(Daemon.Working)));
            Assert.All(started, it =>
                Assert.Equal(
                    "Healthy",
                    Prerequisites.Run(Prerequisites.Program(it.Check[0]), [.. it.Check.Skip(1), "--noproxy", "*"])
                )
            );

            using var person = new Person($"http://127.0.0.1:{started[0].Port}");
            Assert.Equal(HttpStatusCode.Unauthorized, (await person.ReadAsync("api/runs")).Status);
            await person.JoinAsync(setup, "operator");
            await person.AskAsync("POST", "api/runs", JsonContent.Create(new { experiment = "idle-gaps" }));
            await Wait.UntilAsync(() => person.ReadAsync("api/runs?status=succeeded"), answer => answer.Text != "[]");
            await Wait.UntilAsync(
                () => person.ReadAsync("api/workers"),
                answer => JsonNode.Parse(answer.Text)!.AsArray().Count == 2
            );
            Assert.All(await Task.WhenAll(started.Select(it => it.Process.TerminateAsync())), exit =>
                Assert.Equal(0, exit)
            );
        }
        finally
        {
            await Task.WhenAll(started.Select(it => it.Process.KillAsync()));
        }
    }
}
