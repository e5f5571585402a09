using System.Net;
using System.Net.Http.Json;
using System.Net.Sockets;
using System.Text;
using StorageLab.App.Tests.Harness;

namespace StorageLab.App.Tests.Access;

public sealed class RefusalTests
{
    [Theory]
    [InlineData("http://127.0.0.1:1;http://[::1]:1;http://localhost:1", "", false)]
    [InlineData("http://127.0.0.1:1;http://0.0.0.0:1", "", true)]
    [InlineData("http://*:1", "", true)]
    [InlineData("http://192.0.2.1:1", "", true)]
    [InlineData("http://127.0.0.1:1", "--public-url https://lab.example", true)]
    [InlineData("http://127.0.0.1:1", "--proxy 192.0.2.0/24,::1", true)]
    public void Only_plain_loopback_goes_without_sign_in(string urls, string options, bool needsSignIn)
    {
        var command = new System.CommandLine.Command("serve");
        var arguments = new Cli.AccessArguments(command);
        Assert.Equal(
            needsSignIn,
            arguments.Read(command.Parse(options), Hosting.ListenAddresses.Parse(urls)).NeedsSignIn
        );
    }

    [Fact]
    public async Task What_exceeds_a_limit_is_refused_with_the_limit()
    {
        await using var server = new Server { Workers = 0, Options = ["--requests-per-second", "1"] };
        await server.InitializeAsync();
        using var person = new Person(server.Url);
        Assert.Contains(
            "--sign-in",
            (await person.AskAsync("GET", "api/runs", null, ("X-Forwarded-For", "192.0.2.1"))).Text,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "signed in",
            (await person.AskAsync("POST", "api/shares", JsonContent.Create(new { sweep = "any" }))).Text,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "2,000",
            (
                await person.AskAsync(
                    "POST",
                    "api/sweeps",
                    JsonContent.Create(
                        new
                        {
                            experiment = "conflicts",
                            parameters = new { replicas = "2..30" },
                            replications = 100,
                        }
                    )
                )
            ).Text,
            StringComparison.Ordinal
        );

        // The answer comes before any of the body is sent.
        foreach (
            var (route, bytes) in new[]
            {
                ("datasets", 100_000_000_001),
                ("bundles", 100_000_000_001),
                ("runs", (1 << 20) + 1),
            }
        )
        {
            using var client = new TcpClient(person.Site.Host, person.Site.Port);
            await client
                .GetStream()
                .WriteAsync(
                    Encoding.ASCII.GetBytes(
                        $"POST /api/{route} HTTP/1.1\r\nHost: {person.Site.Authority}\r\nContent-Length: {bytes}\r\n\r\n"
                    ),
                    Wait.Token
                );
            using var reader = new StreamReader(client.GetStream());
            Assert.Matches($"(?s)^HTTP/1.1 413.*{bytes - 1} bytes", await reader.ReadToEndAsync(Wait.Token));
        }

        Assert.Contains(
            "The limit is 1 a second",
            (
                await Wait.UntilAsync(
                    () => person.ReadAsync("api/drives"),
                    answer => answer.Status == HttpStatusCode.TooManyRequests
                )
            ).Text,
            StringComparison.Ordinal
        );
        Assert.Equal(HttpStatusCode.OK, (await person.ReadAsync("healthz")).Status);
        await Wait.UntilAsync(() => person.ReadAsync("api/drives"), answer => answer.Status == HttpStatusCode.OK);
    }
}
