using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using StorageLab.App.Tests.Harness;
using YamlDotNet.Serialization;

namespace StorageLab.App.Tests;

/// <summary>
/// Checks what can be checked without a Docker engine: that Compose accepts the file, and that its commands and
/// settings work together as plain processes.
/// </summary>
[Trait(Category.Name, Category.EndToEnd)]
[Trait(Category.Name, Category.Interop)]
[Trait(Category.Name, Category.Postgres)]
public sealed class ComposeTests(PostgresCluster cluster)
{
    [Fact]
    public async Task The_services_commands_and_health_checks_work_together_and_need_a_password()
    {
        using var data = new TempFolder();
        cluster.NewDatabase("storagelab");

        // An empty file takes the place of a developer's own .env.
        var printConfig = $"{Prerequisites.Program("docker-compose")} --env-file {data.Write("env", "")} config";
        var refusal = RunInCheckout($"! POSTGRES_PASSWORD= {printConfig} 2>&1");
        Assert.Contains("There is no default", refusal, StringComparison.Ordinal);

        var config = RunInCheckout($"POSTGRES_PASSWORD={cluster.Password} {printConfig}");
        var services = ParseYaml(config)["services"]!;
        var postgres = services["postgres"]!;
        Assert.Equal(cluster.Password, (string?)postgres["environment"]!["POSTGRES_PASSWORD"]);
        Assert.Null(postgres["ports"]);
        Assert.Equal("postgres", (string?)postgres["user"]);
        Assert.Equal($"{services["web"]!["volumes"]}", $"{services["worker"]!["volumes"]}");
        await AssertAgreesWithDockerfileAsync(services["web"]!);

        // In a container the dashboard's wildcard address turns sign-in on. Here a flag does.
        var web = StartService(services["web"]!, data, "--sign-in");
        LocalService[] workers = [StartService(services["worker"]!, data), StartService(services["worker"]!, data)];
        LocalService[] all = [web, .. workers];
        try
        {
            var setUpLink = await web.Process.WaitForLineAsync(Daemon.SetUpLinkPrefix);
            await Task.WhenAll(workers.Select(worker => worker.Process.WaitForLineAsync(Daemon.WorkingPrefix)));
            Assert.All(all, AssertHealthy);
            await AssertOperatorGetsRunDoneAsync(web, setUpLink, workers.Length);

            var exitCodes = await Task.WhenAll(all.Select(service => service.Process.TerminateAsync()));
            Assert.All(exitCodes, exitCode => Assert.Equal(0, exitCode));
        }
        finally
        {
            await Task.WhenAll(all.Select(service => service.Process.KillAsync()));
        }
    }

    private static string RunInCheckout(string command) =>
        Prerequisites.Run(Prerequisites.Program("bash"), ["-c", command], Prerequisites.Checkout);

    private static JsonNode ParseYaml(string yaml)
    {
        var document = new DeserializerBuilder().Build().Deserialize<object>(yaml);
        var json = new SerializerBuilder().JsonCompatible().Build().Serialize(document);
        return JsonNode.Parse(json)!;
    }

    private static IEnumerable<string> ReadCommand(JsonNode service) =>
        service["command"]!.AsArray().Select(word => $"{word}");

    // The first word, CMD, is not part of the command.
    private static IEnumerable<string> ReadHealthCheck(JsonNode service) =>
        service["healthcheck"]!["test"]!.AsArray().Skip(1).Select(word => $"{word}");

    private static async Task AssertAgreesWithDockerfileAsync(JsonNode web)
    {
        var lines = await File.ReadAllLinesAsync(Path.Combine(Prerequisites.Checkout, "Dockerfile"), Wait.Token);
        var command = ParseWords(FindLast("CMD"));
        var healthCheck = ParseWords(FindLast("HEALTHCHECK"));

        Assert.Equal(command, ReadCommand(web).Take(command.Length));
        Assert.Equal(healthCheck, ReadHealthCheck(web));
        Assert.Equal("USER $APP_UID", FindLast("USER"));

        string FindLast(string instruction) =>
            lines.Last(line => line.StartsWith(instruction, StringComparison.Ordinal));
    }

    // Such an instruction ends in its command's words, as a JSON array.
    private static string[] ParseWords(string instruction)
    {
        var array = instruction[instruction.IndexOf('[', StringComparison.Ordinal)..];
        return JsonSerializer.Deserialize<string[]>(array)!;
    }

    private static void AssertHealthy(LocalService service)
    {
        var program = Prerequisites.Program(service.HealthCheck[0]);
        var output = Prerequisites.Run(program, [.. service.HealthCheck[1..], "--noproxy", "*"]);
        Assert.Equal("Healthy", output);
    }

    private static async Task AssertOperatorGetsRunDoneAsync(LocalService web, string setUpLink, int workers)
    {
        using var person = new Person($"http://127.0.0.1:{web.Port}");
        var beforeSetUp = await person.GetAsync("api/runs");
        Assert.Equal(HttpStatusCode.Unauthorized, beforeSetUp.Status);

        await person.JoinAsync(setUpLink, "operator");
        await person.PostJsonAsync("api/runs", new { experiment = "idle-gaps" });
        await Wait.UntilAsync(() => person.GetAsync("api/runs?status=succeeded"), response => response.Text != "[]");
        await Wait.UntilAsync(() => person.GetAsync("api/workers"), response => CountItems(response) == workers);

        static int CountItems(Response response) => JsonNode.Parse(response.Text)!.AsArray().Count;
    }

    private LocalService StartService(JsonNode service, TempFolder data, params string[] moreOptions)
    {
        var port = FreePort.Take();
        var arguments = ReadCommand(service).Select(MakeLocal).Concat(moreOptions);
        var environment = service["environment"]!.AsObject();
        var variables = environment.ToDictionary(variable => variable.Key, variable => MakeLocal($"{variable.Value}"));
        string[] healthCheck = [.. ReadHealthCheck(service).Select(MakeLocal)];
        return new LocalService(new Daemon(arguments, variables), port, healthCheck);

        // The container's address, port, database host and volume each become one on the local machine.
        string MakeLocal(string text) =>
            text.Replace("0.0.0.0", "127.0.0.1")
                .Replace(":5080", $":{port}")
                .Replace("Host=postgres;Port=5432", $"Host=127.0.0.1;Port={cluster.Port}")
                .Replace("/data", data.Root);
    }

    /// <summary>A service of the Compose file that runs as a plain process.</summary>
    private sealed record LocalService(Daemon Process, int Port, string[] HealthCheck);
}
