using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;

namespace StorageLab.App.Tests.Harness;

/// <summary>A dashboard in a process of its own, on a free loopback port, with a fresh data folder.</summary>
public sealed class Server : IAsyncLifetime
{
    private const string Announcement = "StorageLab is listening on ";

    private readonly TempFolder data = new();
    private readonly ConcurrentQueue<string> log = new();
    private Process? process;

    public HttpClient Http { get; private set; } = null!;

    public IReadOnlyList<string> Options { get; init; } = [];

    public Dictionary<string, string> Variables { get; init; } = [];

    public int ProcessId => process!.Id;

    public string Data => data.Root;

    public string Url { get; private set; } = "http://127.0.0.1:0";

    /// <summary>What the server logged as a warning or worse.</summary>
    public IEnumerable<string> Complaints => log.SkipWhile(line => line.StartsWith(Announcement, StringComparison.Ordinal) || line.StartsWith("Its data", StringComparison.Ordinal));

    public static object Endless { get; } = new { arrivals = "poisson", propagation_rates_per_s = 1e9, max_updates = 1e12 };

    /// <summary>Starts the server, or starts it again on the same port and data.</summary>
    public async ValueTask InitializeAsync()
    {
        log.Clear();
        process = Product.Start(["serve", "--urls", Url, "--data", data.Root, "--workers", "2", .. Options], variables: Variables);
        process.OutputDataReceived += Record;
        process.ErrorDataReceived += Record;
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        var lines = await Wait.UntilAsync(() => Task.FromResult(string.Join('\n', log)), text => text.Contains(Announcement, StringComparison.Ordinal) || process.HasExited);
        Assert.StartsWith(Announcement, lines);
        Url = lines.Split('\n')[0][Announcement.Length..];
        Http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri(Url) };
    }

    public Task WhenExitedAsync() => process!.WaitForExitAsync().WaitAsync(Wait.Patience);

    /// <summary>SIGKILL: nothing is flushed or handed back.</summary>
    public async Task KillAsync()
    {
        Http?.Dispose();
        process!.Kill();
        await process.WaitForExitAsync();
        process.Dispose();
    }

    public async ValueTask DisposeAsync()
    {
        await KillAsync();
        data.Dispose();
    }

    public async Task<string> UploadAsync(string name, string text)
    {
        using var response = await Http.PostAsync($"api/datasets?name={Uri.EscapeDataString(name)}", new StringContent(text));
        return (string)(await response.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<JsonObject>())!["id"]!;
    }

    public async Task<string> SubmitAsync(string experiment, object? parameters = null, string? name = null)
    {
        using var response = await Http.PostAsJsonAsync("api/runs", new { experiment, parameters, name });
        Assert.True(response.StatusCode == HttpStatusCode.Created, await response.Content.ReadAsStringAsync());
        return (string)(await response.Content.ReadFromJsonAsync<JsonObject>())!["id"]!;
    }

    public Task<JsonObject> WhenAsync(string id, Func<JsonObject, bool> test) => Wait.UntilAsync(async () => (await Http.GetFromJsonAsync<JsonObject>($"api/runs/{id}"))!, test);

    public Task<JsonObject> WhenEndedAsync(string id) => WhenAsync(id, run => (string?)run["status"] is not ("queued" or "running"));

    public async Task<string> SweepAsync(string experiment, object parameters, int replications)
    {
        using var response = await Http.PostAsJsonAsync("api/sweeps", new { experiment, parameters, replications });
        Assert.True(response.StatusCode == HttpStatusCode.Created, await response.Content.ReadAsStringAsync());
        return (string)(await response.Content.ReadFromJsonAsync<JsonObject>())!["id"]!;
    }

    public Task<JsonObject> WhenSweepAsync(string id, Func<JsonObject, bool> test) => Wait.UntilAsync(async () => (await Http.GetFromJsonAsync<JsonObject>($"api/sweeps/{id}"))!, test);

    public Task<JsonObject> WhenSweptAsync(string id) => WhenSweepAsync(id, sweep => (string?)sweep["status"] is not ("queued" or "running"));

    private void Record(object sender, DataReceivedEventArgs line)
    {
        if (line.Data is not null)
        {
            log.Enqueue(line.Data);
        }
    }
}
