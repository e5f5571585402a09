using System.Net;
using System.Net.Http.Json;
using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;

namespace StorageLab.App.Tests.Harness;

/// <summary>The calls to a server's HTTP API that many tests make. Each fails the test if it is refused.</summary>
internal static class ServerApi
{
    public static Task<string> GetTextAsync(this Server server, string link) =>
        server.Http.GetStringAsync(link, Wait.Token);

    public static Task<byte[]> GetBytesAsync(this Server server, string link) =>
        server.Http.GetByteArrayAsync(link, Wait.Token);

    public static async Task<JsonObject> GetObjectAsync(this Server server, string link) =>
        (await server.Http.GetFromJsonAsync<JsonObject>(link, Wait.Token))!;

    public static async Task<JsonArray> GetArrayAsync(this Server server, string link) =>
        (await server.Http.GetFromJsonAsync<JsonArray>(link, Wait.Token))!;

    public static async Task<JsonObject> ReadObjectAsync(this HttpResponseMessage response) =>
        (await response.Content.ReadFromJsonAsync<JsonObject>(Wait.Token))!;

    /// <summary>Uploads a dataset, and returns its id.</summary>
    public static async Task<string> UploadAsync(this Server server, string name, string text)
    {
        var link = $"api/datasets?name={Uri.EscapeDataString(name)}";
        using var response = await server.Http.PostAsync(link, new StringContent(text));
        response.EnsureSuccessStatusCode();
        var dataset = await response.ReadObjectAsync();
        return dataset.Id();
    }

    /// <summary>Sends the first half of an upload, and nothing more until the connection is disposed.</summary>
    public static async Task<TcpClient> StallUploadAsync(this Server server, string name)
    {
        const int AnnouncedBytes = 100_000;
        var firstHalf = new string('1', AnnouncedBytes / 2);
        var connection = await server.BeginPostAsync($"api/datasets?name={name}", AnnouncedBytes, firstHalf);
        await Wait.UntilTrueAsync(() => Directory.GetFiles(server.Folder.Incoming).Length == 1);
        return connection;
    }

    /// <summary>Sends the headers of a POST and only the start of its body, and returns the open connection.</summary>
    public static async Task<TcpClient> BeginPostAsync(
        this Server server,
        string link,
        long announcedBytes,
        string startOfBody = ""
    )
    {
        var address = new Uri(server.Url);
        var request =
            $"POST /{link} HTTP/1.1\r\n"
            + $"Host: {address.Authority}\r\n"
            + $"Content-Length: {announcedBytes}\r\n"
            + "\r\n"
            + startOfBody;
        var connection = new TcpClient(address.Host, address.Port);
        await connection.GetStream().WriteAsync(Encoding.ASCII.GetBytes(request), Wait.Token);
        return connection;
    }

    /// <summary>Queues a run, and returns its id.</summary>
    public static Task<string> SubmitRunAsync(
        this Server server,
        string experiment,
        object? parameters = null,
        string? name = null
    )
    {
        var request = new
        {
            experiment,
            parameters,
            name,
        };
        return CreateAsync(server, "api/runs", request);
    }

    /// <summary>Queues a run, and returns it once it has ended, whether or not it succeeded.</summary>
    public static async Task<JsonObject> RunToEndAsync(this Server server, string experiment, object? parameters = null)
    {
        var id = await server.SubmitRunAsync(experiment, parameters);
        return await server.WaitForRunEndAsync(id);
    }

    public static Task<JsonObject> GetRunAsync(this Server server, string id) =>
        server.GetObjectAsync($"api/runs/{id}");

    public static Task<JsonObject> WaitForRunAsync(this Server server, string id, Func<JsonObject, bool> condition) =>
        Wait.UntilAsync(() => server.GetRunAsync(id), condition);

    public static Task<JsonObject> WaitForRunEndAsync(this Server server, string id) =>
        server.WaitForRunAsync(id, HasEnded);

    /// <summary>Queues a sweep, and returns its id.</summary>
    public static Task<string> SubmitSweepAsync(
        this Server server,
        string experiment,
        object parameters,
        int replications,
        string? name = null
    )
    {
        var request = new
        {
            experiment,
            parameters,
            replications,
            name,
        };
        return CreateAsync(server, "api/sweeps", request);
    }

    /// <summary>Queues a sweep, and returns it once all its runs have ended.</summary>
    public static async Task<JsonObject> SweepToEndAsync(
        this Server server,
        string experiment,
        object parameters,
        int replications,
        string? name = null
    )
    {
        var id = await server.SubmitSweepAsync(experiment, parameters, replications, name);
        return await server.WaitForSweepEndAsync(id);
    }

    public static Task<JsonObject> WaitForSweepAsync(this Server server, string id, Func<JsonObject, bool> condition) =>
        Wait.UntilAsync(() => server.GetObjectAsync($"api/sweeps/{id}"), condition);

    public static Task<JsonObject> WaitForSweepEndAsync(this Server server, string id) =>
        server.WaitForSweepAsync(id, HasEnded);

    private static bool HasEnded(JsonObject runOrSweep) => runOrSweep.Status() is not ("queued" or "running");

    private static async Task<string> CreateAsync(Server server, string link, object request)
    {
        using var response = await server.Http.PostAsJsonAsync(link, request);
        var body = await response.Content.ReadAsStringAsync();
        Assert.True(response.StatusCode == HttpStatusCode.Created, body);
        return JsonNode.Parse(body)!.Id();
    }
}
