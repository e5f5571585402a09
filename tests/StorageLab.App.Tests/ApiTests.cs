using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using StorageLab.App.Tests.Harness;

namespace StorageLab.App.Tests;

public sealed partial class ApiTests(Server server) : IClassFixture<Server>
{
    private const string Trace = "time,op\n0,W\n3,W\n8,R\n";

    private HttpClient Http => server.Http;

    [Fact]
    public async Task An_uploaded_trace_gives_the_same_result_as_on_the_command_line()
    {
        var dataset = await server.UploadAsync("t.csv", Trace);
        using var response = await Http.PostAsJsonAsync(
            "api/runs",
            new
            {
                experiment = "conflicts",
                parameters = new { trace = dataset, propagation_rates_per_s = new JsonArray(0.1, 1) },
            },
            Wait.Token
        );
        var created = (await response.Content.ReadFromJsonAsync<JsonObject>(Wait.Token))!;
        Assert.Equal(
            (HttpStatusCode.Created, $"{server.Url}/runs/{created["id"]}"),
            (response.StatusCode, (string?)created["url"])
        );

        var run = await server.WhenEndedAsync((string)created["id"]!);
        using var folder = new TempFolder();
        var local = JsonNode.Parse(
            (
                await Product.RunAsync([
                    "run",
                    "conflicts",
                    "--json",
                    "--set",
                    $"trace={folder.Write("t.csv", Trace)}",
                    "--set",
                    "propagation_rates_per_s=0.1,1",
                ])
            ).Output
        )!;
        Assert.Equal(("succeeded", dataset), ((string?)run["status"], (string?)run["datasets"]![0]!["sha256"]));
        Assert.Equal(local["tables"]!.ToJsonString(), run["result"]!["tables"]!.ToJsonString());
        Assert.StartsWith(
            "propagation_rate_per_s,exact_s",
            await Http.GetStringAsync($"api/runs/{run["id"]}/tables/curve.csv", Wait.Token)
        );
        Assert.Equal(
            "time_s\n0\n3\n",
            await Http.GetStringAsync($"api/runs/{run["id"]}/files/updates.csv", Wait.Token)
        );
        Assert.Equal(Trace, await Http.GetStringAsync($"api/datasets/{dataset}/content", Wait.Token));
    }

    [Fact]
    public async Task An_upload_may_exceed_the_web_servers_usual_limit()
    {
        var id = await server.UploadAsync(
            "large.csv",
            $"time,note\n{string.Concat(Enumerable.Repeat($"1,{new string('x', 997)}\n", 40_000))}"
        );
        Assert.Equal(
            40_000_010,
            (long?)(await Http.GetFromJsonAsync<JsonObject>($"api/datasets/{id}", Wait.Token))!["bytes"]
        );
    }

    [Theory]
    [InlineData("""{"experiment":"conflicts","parameters":{"replicas":1}}""", "replicas: '1' is out of range")]
    [InlineData("""{"experiment":"conflicts","parameters":{"replicas":{"a":1}}}""", "not a whole number")]
    [InlineData("""{"experiment":"conflicts","parameters":{"replicas":3,"replicas":4}}""", "must be JSON")]
    [InlineData("""{"experiment":"conflicts","params":{"replicas":3}}""", "$.params")]
    [InlineData("""{"experiment":"nothing"}""", "There is no experiment")]
    [InlineData("{}", "must be JSON")]
    [InlineData("not json", "must be JSON")]
    public async Task A_bad_request_gets_400_with_problem_details(string body, string part)
    {
        using var response = await Http.PostAsync("api/runs", new StringContent(body), Wait.Token);
        Assert.Equal(
            (HttpStatusCode.BadRequest, "application/problem+json"),
            (response.StatusCode, response.Content.Headers.ContentType?.MediaType)
        );
        Assert.Contains(part, (string?)(await response.Content.ReadFromJsonAsync<JsonObject>(Wait.Token))!["detail"]);
    }

    [Fact]
    public async Task A_dataset_is_never_a_path()
    {
        using var folder = new TempFolder();
        using var response = await Http.PostAsJsonAsync(
            "api/runs",
            new { experiment = "idle-gaps", parameters = new { trace = folder.Write("readable.csv", Trace) } },
            Wait.Token
        );
        Assert.Equal(HttpStatusCode.BadRequest, response.StatusCode);
        Assert.Contains(
            "no dataset with the id",
            (string?)(await response.Content.ReadFromJsonAsync<JsonObject>(Wait.Token))!["errors"]!["trace"]![0]
        );
    }

    [Fact]
    public async Task A_run_can_be_cancelled_until_it_has_ended()
    {
        var endless = await server.SubmitAsync("conflicts", Server.Endless);
        var quick = await server.SubmitAsync("transfer-rate");
        await server.WhenEndedAsync(quick);
        Assert.Equal(
            HttpStatusCode.OK,
            (await Http.PostAsync($"api/runs/{endless}/cancel", null, Wait.Token)).StatusCode
        );
        Assert.Equal(
            HttpStatusCode.Conflict,
            (await Http.PostAsync($"api/runs/{quick}/cancel", null, Wait.Token)).StatusCode
        );
        Assert.Equal(
            [endless],
            (await Http.GetFromJsonAsync<JsonArray>("api/runs?status=cancelled", Wait.Token))!.Select(run =>
                (string?)run!["id"]
            )
        );
    }

    [Theory]
    [InlineData("api/runs/none", "application/problem+json")]
    [InlineData("api/datasets/none", "application/problem+json")]
    [InlineData("api/none", "application/problem+json")]
    [InlineData("runs/none", "text/html")]
    [InlineData("none", "text/html")]
    public async Task What_does_not_exist_is_404(string link, string type)
    {
        using var response = await Http.GetAsync(link, Wait.Token);
        Assert.Equal(
            (HttpStatusCode.NotFound, type),
            (response.StatusCode, response.Content.Headers.ContentType?.MediaType)
        );
    }

    [Theory]
    [InlineData("Origin", "http://other.example")]
    [InlineData("Host", "other.example")]
    public async Task A_request_on_behalf_of_another_site_is_refused(string header, string value)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, "api/runs")
        {
            Content = JsonContent.Create(new { experiment = "transfer-rate" }),
        };
        request.Headers.Add(header, value);
        Assert.Equal(HttpStatusCode.Forbidden, (await Http.SendAsync(request, Wait.Token)).StatusCode);
    }

    [Fact]
    public async Task The_API_describes_itself()
    {
        Assert.Equal("Healthy", await Http.GetStringAsync("healthz", Wait.Token));
        var experiments = (await Http.GetFromJsonAsync<JsonArray>("api/experiments", Wait.Token))!;
        var replicas = experiments.Single(it => (string?)it!["id"] == "conflicts")!["parameters"]!
            .AsArray()
            .Single(it => (string?)it!["name"] == "replicas")!;
        Assert.Equal(5, (int?)replicas["default"]);

        var paths = (await Http.GetFromJsonAsync<JsonObject>("openapi/v1.json", Wait.Token))!["paths"]!;
        Assert.NotNull(paths["/api/runs"]!["post"]!["requestBody"]);
        Assert.NotNull(paths["/api/runs/{id}"]!["get"]!["responses"]!["200"]);
        Assert.NotNull(paths["/api/datasets"]!["post"]);
    }

    [Fact]
    public async Task Every_asset_of_a_page_has_content()
    {
        var assets = Asset()
            .Matches(await Http.GetStringAsync("/", Wait.Token))
            .Select(match => match.Groups[1].Value)
            .ToList();
        Assert.InRange(assets.Count, 8, 20);
        await Assert.AllAsync(assets, async asset =>
            Assert.True((await Http.GetByteArrayAsync(asset, Wait.Token)).Length > 100, asset)
        );
    }

    [Fact]
    public async Task A_second_server_on_the_same_port_says_so()
    {
        using var folder = new TempFolder();
        var (exit, _, error) = await Product.RunAsync(["--urls", server.Url, "--data", folder.Root]);
        Assert.Equal(2, exit);
        Assert.Contains("already in use", Assert.Single(error.Trim().Split('\n')));
    }

    [GeneratedRegex("(?:src|href)=\"([^\"]+\\.(?:js|css|svg))\"")]
    private static partial Regex Asset();
}
