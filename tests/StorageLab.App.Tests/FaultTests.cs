using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;
using StorageLab.App.Tests.Harness;

namespace StorageLab.App.Tests;

public sealed class FaultTests(Server server) : IClassFixture<Server>
{
    [Fact]
    public async Task Three_hundred_runs_through_repeated_kills_each_end_with_the_result_of_an_undisturbed_run()
    {
        string[] settings = ["arrival_rate_per_s=1", "propagation_rates_per_s=1", "replicas=2..11"];
        var id = await server.SweepAsync("conflicts", settings.Select(setting => setting.Split('=')).ToDictionary(parts => parts[0], parts => parts[1]), 30);
        foreach (var done in (int[])[20, 70, 120, 170])
        {
            await server.WhenSweepAsync(id, sweep => (int)sweep["progress"]!["succeeded"]! >= done);
            await server.KillAsync();
            await server.InitializeAsync();
        }

        Assert.Equal(300, (int)(await server.WhenSweptAsync(id))["progress"]!["succeeded"]!);
        var runs = JsonNode.Parse(await server.Http.GetStringAsync($"api/export.json?sweep={id}", Wait.Token))!["runs"]!.AsArray();
        var undisturbed = JsonNode.Parse((await Product.RunAsync(["sweep", "conflicts", "--replications", "30", "--json", .. settings.SelectMany(setting => new[] { "--set", setting })])).Output)!["runs"]!.AsArray();
        Assert.Equal(undisturbed.Select(run => $"{run!["parameters"]} {run["metrics"]}").Order(), runs.Select(run => $"{run!["parameters"]} {run["result"]!["metrics"]}").Order());
    }

    [Fact]
    public async Task A_broken_upload_leaves_nothing_behind()
    {
        var (address, incoming) = (new Uri(server.Url), Path.Combine(server.Data, "incoming"));
        using (var client = new TcpClient(address.Host, address.Port))
        {
            await client.GetStream().WriteAsync(Encoding.ASCII.GetBytes($"POST /api/datasets?name=half.csv HTTP/1.1\r\nHost: {address.Authority}\r\nContent-Length: 100000\r\n\r\ntime,file\n0,a\n"), Wait.Token);
            await Wait.UntilAsync(() => Task.FromResult(Directory.GetFiles(incoming).Length), count => count == 1);
        }

        await Wait.UntilAsync(() => Task.FromResult(Directory.GetFiles(incoming).Length), count => count == 0);
        Assert.DoesNotContain("half.csv", await server.Http.GetStringAsync("api/datasets", Wait.Token), StringComparison.Ordinal);
    }
}
