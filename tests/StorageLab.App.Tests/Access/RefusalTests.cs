using System.CommandLine;
using System.Net;
using StorageLab.App.Cli;
using StorageLab.App.Hosting;
using StorageLab.App.Tests.Harness;

namespace StorageLab.App.Tests.Access;

public sealed class RefusalTests
{
    private const long MaxUploadBytes = 100_000_000_000;
    private const long MaxJsonBytes = 1 << 20;

    [Theory]
    [InlineData("http://127.0.0.1:1;http://[::1]:1;http://localhost:1", "", false)]
    [InlineData("http://127.0.0.1:1;http://0.0.0.0:1", "", true)]
    [InlineData("http://*:1", "", true)]
    [InlineData("http://192.0.2.1:1", "", true)]
    [InlineData("http://127.0.0.1:1", "--public-url https://lab.example", true)]
    [InlineData("http://127.0.0.1:1", "--proxy 192.0.2.0/24,::1", true)]
    public void Only_plain_loopback_goes_without_sign_in(string urls, string options, bool needsSignIn)
    {
        var command = new Command("serve");
        var arguments = new AccessArguments(command);

        var access = arguments.Read(command.Parse(options), ListenAddresses.Parse(urls));

        Assert.Equal(needsSignIn, access.NeedsSignIn);
    }

    [Fact]
    [Trait(Category.Name, Category.EndToEnd)]
    public async Task What_exceeds_a_limit_is_refused_with_the_limit()
    {
        await using var server = new Server { Workers = 0, Options = ["--requests-per-second", "1"] };
        await server.InitializeAsync();
        using var person = new Person(server.Url);

        var throughProxy = await person.GetAsync("api/runs", ("X-Forwarded-For", "192.0.2.1"));
        Assert.Contains("--sign-in", throughProxy.Text, StringComparison.Ordinal);

        var share = await person.PostJsonAsync("api/shares", new { sweep = "any" });
        Assert.Contains("signed in", share.Text, StringComparison.Ordinal);

        var tooManyRuns = new
        {
            experiment = "conflicts",
            parameters = new { replicas = "2..30" },
            replications = 100,
        };
        var sweep = await person.PostJsonAsync("api/sweeps", tooManyRuns);
        Assert.Contains("2,000", sweep.Text, StringComparison.Ordinal);

        await AssertBodyLimitAsync(server, "api/datasets", MaxUploadBytes);
        await AssertBodyLimitAsync(server, "api/bundles", MaxUploadBytes);
        await AssertBodyLimitAsync(server, "api/runs", MaxJsonBytes);

        var throttled = await person.WaitForStatusAsync("api/drives", HttpStatusCode.TooManyRequests);
        Assert.Contains("The limit is 1 a second", throttled.Text, StringComparison.Ordinal);

        // The health check is exempt from the rate limit, and the other routes open again after a pause.
        var health = await person.GetAsync("healthz");
        Assert.Equal(HttpStatusCode.OK, health.Status);
        await person.WaitForStatusAsync("api/drives", HttpStatusCode.OK);
    }

    // The refusal must come before any of the body is sent.
    private static async Task AssertBodyLimitAsync(Server server, string link, long maxBytes)
    {
        using var connection = await server.BeginPostAsync(link, announcedBytes: maxBytes + 1);
        using var reader = new StreamReader(connection.GetStream());
        var response = await reader.ReadToEndAsync(Wait.Token);
        Assert.Matches($"(?s)^HTTP/1.1 413.*{maxBytes} bytes", response);
    }
}
