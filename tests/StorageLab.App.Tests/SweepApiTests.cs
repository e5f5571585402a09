using System.IO.Compression;
using System.Net;
using System.Net.Http.Json;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using StorageLab.App.Tests.Harness;

namespace StorageLab.App.Tests;

public sealed class SweepApiTests(Server server) : IClassFixture<Server>
{
    private const string Trace = "time,file\n0,a\n1,a\n1.5,a\n4,a\n";

    [Fact]
    public async Task The_server_and_the_command_line_agree_and_finished_runs_are_reused()
    {
        var sweep = await server.WhenSweptAsync(
            await server.SweepAsync(
                "conflicts",
                new
                {
                    arrival_rate_per_s = 1,
                    propagation_rates_per_s = 2,
                    replicas = "2..4",
                },
                3
            )
        );
        var summary = (
            await server.Http.GetFromJsonAsync<JsonObject>(
                $"api/sweeps/{sweep["id"]}?metric=simulated_time_to_conflict_s",
                Wait.Token
            )
        )!["summary"]!;
        var (exit, output, _) = await Product.RunAsync([
            "sweep",
            "conflicts",
            "--set",
            "arrival_rate_per_s=1",
            "--set",
            "propagation_rates_per_s=2",
            "--set",
            "replicas=2,3,4",
            "--replications",
            "3",
            "--metric",
            "simulated_time_to_conflict_s",
            "--workers",
            "3",
            "--json",
        ]);
        Assert.Equal((0, summary.ToJsonString()), (exit, JsonNode.Parse(output)!["summary"]!.ToJsonString()));
        Assert.Equal(["2", "3", "4"], summary.AsArray().Select(row => (string?)row!["replicas"]));

        var wider = await server.WhenSweptAsync(
            await server.SweepAsync(
                "conflicts",
                new
                {
                    arrival_rate_per_s = 1,
                    propagation_rates_per_s = 2,
                    replicas = new JsonArray(4, 5),
                },
                4
            )
        );
        Assert.Equal((8, 3), ((int)wider["progress"]!["succeeded"]!, (int)wider["progress"]!["reused"]!));
    }

    [Fact]
    public async Task A_sweep_holds_up_no_single_run_and_is_cancelled_and_retried()
    {
        var id = await server.SweepAsync("conflicts", Server.Endless, 6);
        await server.WhenSweepAsync(id, sweep => (int)sweep["progress"]!["running"]! == 2);
        Assert.Equal(
            "succeeded",
            (string?)(await server.WhenEndedAsync(await server.SubmitAsync("transfer-rate")))["status"]
        );
        foreach (var (action, cancelled) in new[] { ("cancel", 6), ("retry", 0), ("cancel", 6) })
        {
            using var answer = await server.Http.PostAsync($"api/sweeps/{id}/{action}", null, Wait.Token);
            var progress = (await answer.Content.ReadFromJsonAsync<JsonObject>(Wait.Token))!["progress"]!;
            Assert.Equal((6, cancelled), ((int)progress["total"]!, (int)progress["cancelled"]!));
        }
    }

    [Fact]
    public async Task A_bundle_moves_a_sweep_to_a_server_that_can_run_it_again()
    {
        var trace = await server.UploadAsync("moved.csv", $"{Trace}9,a\n");
        var sweep = await server.WhenSweptAsync(
            await server.SweepAsync(
                "conflicts",
                new
                {
                    trace,
                    propagation_rates_per_s = 1,
                    replicas = "2,3",
                },
                2
            )
        );
        var bundle = await server.Http.GetByteArrayAsync($"api/export.zip?sweep={sweep["id"]}", Wait.Token);
        await using var other = new Server();
        await other.InitializeAsync();
        async Task<string> ImportAsync(byte[] bytes)
        {
            using var answer = await other.Http.PostAsync("api/bundles", new ByteArrayContent(bytes), Wait.Token);
            return await answer.Content.ReadAsStringAsync(Wait.Token);
        }

        Assert.Contains(
            "does not match its checksum",
            await ImportAsync(Edited(bundle, "\"replicas\":2", "\"replicas\":7", signs: false)),
            StringComparison.Ordinal
        );
        Assert.Contains(
            "newer StorageLab",
            await ImportAsync(Edited(bundle, "\"format_version\":1", "\"format_version\":2", signs: true)),
            StringComparison.Ordinal
        );
        Assert.Contains(
            "is malformed",
            await ImportAsync(Edited(bundle, (string)sweep["members"]![0]!["run_id"]!, "../../escape", signs: true)),
            StringComparison.Ordinal
        );
        Assert.Contains("not a sound", await ImportAsync(bundle[..^40]), StringComparison.Ordinal);
        Assert.Equal("[]", await other.Http.GetStringAsync("api/runs", Wait.Token));
        Assert.Contains("\"added\":4", await ImportAsync(bundle), StringComparison.Ordinal);
        Assert.Contains("\"added\":0", await ImportAsync(bundle), StringComparison.Ordinal);

        var again = await other.WhenSweptAsync(await other.SweepAsync("conflicts", sweep["parameters"]!, 2));
        Assert.Equal(0, (int)again["progress"]!["reused"]!);
        Assert.All([again, await other.WhenSweptAsync((string)sweep["id"]!)], copy =>
            Assert.Equal(sweep["summary"]!.ToJsonString(), copy["summary"]!.ToJsonString())
        );
    }

    [Fact]
    public async Task Users_text_stays_text_in_a_sheet_and_in_the_command_that_repeats_a_run()
    {
        const string Name = "it's $(touch made) `a`;.csv";
        var id = await server.SubmitAsync(
            "conflicts",
            new { trace = await server.UploadAsync(Name, Trace), propagation_rates_per_s = "1, 2" },
            "=1+1"
        );
        var run = await server.WhenEndedAsync(id);
        Assert.Contains(
            ",'=1+1,conflicts,succeeded,",
            await server.Http.GetStringAsync($"api/export.csv?runs={id}", Wait.Token),
            StringComparison.Ordinal
        );

        using var folder = new TempFolder();
        folder.Write(Name, Trace);
        var output = Prerequisites.Run(
            Prerequisites.Program("bash"),
            [
                "-c",
                $"product=(\"$@\"); storagelab() {{ \"${{product[@]}}\" \"$@\" --json; }}; {run["command"]}",
                "bash",
                .. Product.Command,
            ],
            folder.Root
        );
        Assert.Equal(run["result"]!["metrics"]!.ToJsonString(), JsonNode.Parse(output)!["metrics"]!.ToJsonString());
        Assert.Single(Directory.GetFiles(folder.Root));
    }

    [Fact]
    public async Task A_dataset_that_runs_use_is_deleted_only_after_saying_so()
    {
        var trace = await server.UploadAsync("doomed.csv", $"{Trace}7,a\n");
        var id = (string)(await server.WhenEndedAsync(await server.SubmitAsync("conflicts", new { trace })))["id"]!;
        using var refused = await server.Http.DeleteAsync($"api/datasets/{trace}", Wait.Token);
        Assert.Contains("used by 1 run", await refused.Content.ReadAsStringAsync(Wait.Token), StringComparison.Ordinal);
        using var forced = await server.Http.DeleteAsync($"api/datasets/{trace}?force=true", Wait.Token);
        Assert.Equal((HttpStatusCode.Conflict, HttpStatusCode.NoContent), (refused.StatusCode, forced.StatusCode));
        Assert.NotNull((await server.WhenEndedAsync(id))["result"]);
    }

    private static byte[] Edited(byte[] bundle, string from, string to, bool signs)
    {
        using var bytes = new MemoryStream();
        bytes.Write(bundle);
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Update, leaveOpen: true))
        {
            (string Before, string After) Replace(string path, string old, string now)
            {
                using var stream = zip.GetEntry(path)!.Open();
                using var reader = new StreamReader(stream);
                var text = reader.ReadToEnd();
                var edited = Encoding.UTF8.GetBytes(text.Replace(old, now, StringComparison.Ordinal));
                stream.SetLength(0);
                stream.Write(edited);
                return (
                    Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text))),
                    Convert.ToHexStringLower(SHA256.HashData(edited))
                );
            }

            var (before, after) = Replace("bundle.json", from, to);
            Replace("SHA256SUMS", before, signs ? after : before);
        }

        return bytes.ToArray();
    }
}
