using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using StorageLab.App.Tests.Harness;

namespace StorageLab.App.Tests;

public sealed partial class ApiTests(Server server) : IClassFixture<Server>
{
    private const string Trace = "time,op\n0,W\n3,W\n8,R\n";

    [Fact]
    public async Task An_uploaded_trace_gives_the_same_result_as_on_the_command_line()
    {
        var datasetId = await server.UploadAsync("t.csv", Trace);
        var parameters = new { trace = datasetId, propagation_rates_per_s = new JsonArray(0.1, 1) };

        using var response = await PostRunAsync("conflicts", parameters);
        var created = await response.ReadObjectAsync();
        Assert.Equal(HttpStatusCode.Created, response.StatusCode);
        var id = created.Id();
        Assert.Equal($"{server.Url}/runs/{id}", (string?)created["url"]);

        var run = await server.WaitForRunEndAsync(id);
        Assert.Equal("succeeded", run.Status());
        Assert.Equal(datasetId, (string?)run["datasets"]![0]!["sha256"]);

        using var folder = new TempFolder();
        var tracePath = folder.Write("t.csv", Trace);
        var settings = Product.SetOptions($"trace={tracePath}", "propagation_rates_per_s=0.1,1");
        var commandLine = await Product.RunAsync(["run", "conflicts", "--json", .. settings]);
        var commandLineTables = JsonNode.Parse(commandLine.Output)!["tables"]!;
        Assert.Equal(commandLineTables.ToJsonString(), run["result"]!["tables"]!.ToJsonString());

        var curve = await server.GetTextAsync($"api/runs/{id}/tables/curve.csv");
        Assert.StartsWith("propagation_rate_per_s,exact_s", curve);
        Assert.Equal("time_s\n0\n3\n", await server.GetTextAsync($"api/runs/{id}/files/updates.csv"));
        Assert.Equal(Trace, await server.GetTextAsync($"api/datasets/{datasetId}/content"));
    }

    [Fact]
    public async Task An_upload_may_exceed_the_web_servers_usual_limit()
    {
        // Kestrel's usual limit is 30 MB.
        var lineOf1000Bytes = $"1,{new string('x', 997)}\n";
        var text = "time,note\n" + string.Concat(Enumerable.Repeat(lineOf1000Bytes, 40_000));

        var id = await server.UploadAsync("large.csv", text);

        var dataset = await server.GetObjectAsync($"api/datasets/{id}");
        Assert.Equal(40_000_010, (long?)dataset["bytes"]);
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
        using var response = await server.Http.PostAsync("api/runs", new StringContent(body), Wait.Token);

        Assert.Equal(HttpStatusCode.BadRequest, response.StatusCode);
        Assert.Equal("application/problem+json", response.Content.Headers.ContentType?.MediaType);
        var problem = await response.ReadObjectAsync();
        Assert.Contains(part, (string?)problem["detail"]);
    }

    [Fact]
    public async Task A_dataset_is_never_a_path()
    {
        using var folder = new TempFolder();
        var path = folder.Write("readable.csv", Trace);

        using var response = await PostRunAsync("idle-gaps", new { trace = path });

        Assert.Equal(HttpStatusCode.BadRequest, response.StatusCode);
        var problem = await response.ReadObjectAsync();
        Assert.Contains("no dataset with the id", (string?)problem["errors"]!["trace"]![0]);
    }

    [Fact]
    public async Task A_run_can_be_cancelled_until_it_has_ended()
    {
        var endlessId = await server.SubmitRunAsync("conflicts", LongConflicts.Endless);
        var ended = await server.RunToEndAsync("transfer-rate");

        using var inTime = await server.Http.PostAsync($"api/runs/{endlessId}/cancel", null, Wait.Token);
        using var tooLate = await server.Http.PostAsync($"api/runs/{ended.Id()}/cancel", null, Wait.Token);

        Assert.Equal(HttpStatusCode.OK, inTime.StatusCode);
        Assert.Equal(HttpStatusCode.Conflict, tooLate.StatusCode);
        var cancelled = await server.GetArrayAsync("api/runs?status=cancelled");
        Assert.Equal([endlessId], cancelled.Select(run => run!.Id()));
    }

    [Theory]
    [InlineData("api/runs/none", "application/problem+json")]
    [InlineData("api/datasets/none", "application/problem+json")]
    [InlineData("api/none", "application/problem+json")]
    [InlineData("runs/none", "text/html")]
    [InlineData("none", "text/html")]
    public async Task What_does_not_exist_is_404(string link, string type)
    {
        using var response = await server.Http.GetAsync(link, Wait.Token);

        Assert.Equal(HttpStatusCode.NotFound, response.StatusCode);
        Assert.Equal(type, response.Content.Headers.ContentType?.MediaType);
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

        using var response = await server.Http.SendAsync(request, Wait.Token);

        Assert.Equal(HttpStatusCode.Forbidden, response.StatusCode);
    }

    [Fact]
    public async Task The_API_describes_itself()
    {
        Assert.Equal("Healthy", await server.GetTextAsync("healthz"));

        var experiments = await server.GetArrayAsync("api/experiments");
        var conflicts = experiments.Single(experiment => experiment!.Id() == "conflicts")!;
        var replicas = conflicts["parameters"]!
            .AsArray()
            .Single(parameter => (string?)parameter!["name"] == "replicas");
        Assert.Equal(5, (int?)replicas!["default"]);

        var description = await server.GetObjectAsync("openapi/v1.json");
        var paths = description["paths"]!;
        Assert.NotNull(paths["/api/runs"]!["post"]!["requestBody"]);
        Assert.NotNull(paths["/api/runs/{id}"]!["get"]!["responses"]!["200"]);
        Assert.NotNull(paths["/api/datasets"]!["post"]);
    }

    [Fact]
    public async Task Every_asset_of_a_page_has_content()
    {
        var homePage = await server.GetTextAsync("/");
        var links = AssetLink().Matches(homePage).Select(match => match.Groups[1].Value).ToList();

        Assert.InRange(links.Count, 8, 20);
        foreach (var link in links)
        {
            var content = await server.GetBytesAsync(link);
            Assert.True(content.Length > 100, link);
        }
    }

    [Fact]
    public async Task A_second_server_on_the_same_port_says_so()
    {
        using var folder = new TempFolder();

        var result = await Product.RunAsync(["--urls", server.Url, "--data", folder.Root]);

        Assert.Equal(2, result.ExitCode);
        var message = Assert.Single(result.Error.Trim().Split('\n'));
        Assert.Contains("already in use", message);
    }

    private Task<HttpResponseMessage> PostRunAsync(string experiment, object parameters) =>
        server.Http.PostAsJsonAsync("api/runs", new { experiment, parameters }, Wait.Token);

    [GeneratedRegex("(?:src|href)=\"([^\"]+\\.(?:js|css|svg))\"")]
    private static partial Regex AssetLink();
}
