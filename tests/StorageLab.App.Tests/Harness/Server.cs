using System.Net;
using System.Net.Http.Json;
using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;

namespace StorageLab.App.Tests.Harness;

/// <summary>A dashboard in a process of its own, on a free loopback port, with a fresh data folder.</summary>
public class Server : IAsyncLifetime
{
    private readonly TempFolder temp = new();
    private readonly List<Daemon> workers = [];
    private Daemon? process;

    public HttpClient Http { get; private set; } = null!;

    public IReadOnlyList<string> Options { get; init; } = [];

    public Dictionary<string, string> Variables { get; init; } = [];

    /// <summary>A connection string; null for SQLite.</summary>
    public string? Postgres { get; set; }

    /// <summary>The server itself makes its tables and samples.</summary>
    public bool StartsEmpty { get; init; }

    public int Workers { get; set; } = 2;

    public int ProcessId => process!.Id;

    public string Data
    {
        get => field ?? temp.Root;
        init;
    }

    public Runs.DataFolder Folder => new(Data) { Postgres = Postgres };

    public string[] DataOptions => ["--data", Data, .. Postgres is null ? [] : (string[])["--database", Postgres]];

    public string Url { get; private set; } = "http://127.0.0.1:0";

    /// <summary>What the server and its workers logged as a warning or worse.</summary>
    public IEnumerable<string> Complaints => workers.Prepend(process!).SelectMany(each => each.Complaints);

    public static object Endless { get; } = new
    {
        arrivals = "poisson",
        propagation_rates_per_s = 1e9,
        max_updates = 1e12,
    };

    /// <summary>Starts the server, or starts it again on the same port and data.</summary>
    public virtual async ValueTask InitializeAsync()
    {
        await (process is null && !StartsEmpty ? Template.CopyToAsync(Folder) : Task.CompletedTask);
        process = new Daemon(
            ["serve", "--urls", Url, "--workers", $"{Workers}", .. DataOptions, .. Options],
            Variables
        );
        Url = await process.WhenSaidAsync(Daemon.Listening);
        Http = new HttpClient(new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false })
        {
            BaseAddress = new Uri(Url),
        };
    }

    public Task<string> WhenSaidAsync(string start) => process!.WhenSaidAsync(start);

    /// <summary>Starts <c>storagelab worker</c> on the same data. It ends with this object, at the latest.</summary>
    public async Task<Daemon> AddWorkerAsync()
    {
        var worker = new Daemon(["worker", "--workers", "1", .. DataOptions]);
        workers.Add(worker);
        await worker.WhenSaidAsync(Daemon.Working);
        return worker;
    }

    public Task<int> WhenExitedAsync() => process!.WhenExitedAsync();

    public async Task KillAsync()
    {
        Http?.Dispose();
        await (process?.KillAsync() ?? Task.CompletedTask);
    }

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(workers.Select(worker => worker.KillAsync()).Append(KillAsync()));
        temp.Dispose();
        GC.SuppressFinalize(this);
    }

    public async Task<string> UploadAsync(string name, string text)
    {
        using var response = await Http.PostAsync(
            $"api/datasets?name={Uri.EscapeDataString(name)}",
            new StringContent(text)
        );
        return (string)(await response.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<JsonObject>())!["id"]!;
    }

    /// <summary>Sends the start of an upload, and nothing more until the connection is disposed.</summary>
    public async Task<TcpClient> StallUploadAsync(string name)
    {
        var address = new Uri(Url);
        var client = new TcpClient(address.Host, address.Port);
        await client
            .GetStream()
            .WriteAsync(
                Encoding.ASCII.GetBytes(
                    $"POST /api/datasets?name={name} HTTP/1.1\r\nHost: {address.Authority}\r\nContent-Length: 100000\r\n\r\n{new string('1', 50_000)}"
                ),
                Wait.Token
            );
        await Wait.UntilAsync(() => Task.FromResult(Directory.GetFiles(Folder.Incoming).Length), count => count == 1);
        return client;
    }

    public async Task<string> SubmitAsync(string experiment, object? parameters = null, string? name = null)
    {
        using var response = await Http.PostAsJsonAsync(
            "api/runs",
            new
            {
                experiment,
                parameters,
                name,
            }
        );
        Assert.True(response.StatusCode == HttpStatusCode.Created, await response.Content.ReadAsStringAsync());
        return (string)(await response.Content.ReadFromJsonAsync<JsonObject>())!["id"]!;
    }

    public Task<JsonObject> WhenAsync(string id, Func<JsonObject, bool> test) =>
        Wait.UntilAsync(async () => (await Http.GetFromJsonAsync<JsonObject>($"api/runs/{id}"))!, test);

    public Task<JsonObject> WhenEndedAsync(string id) =>
        WhenAsync(id, run => (string?)run["status"] is not ("queued" or "running"));

    public async Task<string> SweepAsync(string experiment, object parameters, int replications, string? name = null)
    {
        using var response = await Http.PostAsJsonAsync(
            "api/sweeps",
            new
            {
                experiment,
                parameters,
                replications,
                name,
            }
        );
        Assert.True(response.StatusCode == HttpStatusCode.Created, await response.Content.ReadAsStringAsync());
        return (string)(await response.Content.ReadFromJsonAsync<JsonObject>())!["id"]!;
    }

    public Task<JsonObject> WhenSweepAsync(string id, Func<JsonObject, bool> test) =>
        Wait.UntilAsync(async () => (await Http.GetFromJsonAsync<JsonObject>($"api/sweeps/{id}"))!, test);

    public Task<JsonObject> WhenSweptAsync(string id) =>
        WhenSweepAsync(id, sweep => (string?)sweep["status"] is not ("queued" or "running"));
}
