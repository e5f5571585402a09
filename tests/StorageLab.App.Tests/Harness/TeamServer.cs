using System.Net.Http.Json;
using System.Text.Json.Nodes;
using StorageLab.Runs;
using StorageLab.Runs.Accounts;

namespace StorageLab.App.Tests.Harness;

/// <summary>A dashboard with sign-in and an administrator, "admin", as whom its own client acts. What only pages can do is done here in its database.</summary>
public sealed class Team : Server
{
    private int addresses;
    private string? token;

    public Team() => Options = ["--sign-in"];

    public Person Admin { get; private set; } = null!;

    public People People => new(Databases);

    public Invitations Invitations => new(Databases, TimeProvider.System);

    public ApiTokens Tokens => new(Databases, TimeProvider.System);

    private Microsoft.EntityFrameworkCore.IDbContextFactory<Runs.Model.StorageLabDb> Databases =>
        field ??= RunServices.OpenExisting(Folder);

    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        Admin ??= await Stranger().JoinAsync(await WhenSaidAsync(Daemon.SetUp), "admin");
        Http.DefaultRequestHeaders.Authorization = new("Bearer", token ??= Tokens.Create(IdOf("admin"), "tests", null));
    }

    /// <summary>The server believes a proxy on loopback, so each counts for itself in the limits.</summary>
    public Person Stranger(string? site = null) =>
        new(site ?? Url)
        {
            DefaultRequestHeaders = { { "X-Forwarded-For", $"192.0.2.{Interlocked.Increment(ref addresses)}" } },
        };

    public Task<Person> JoinAsync(string name, Role role) =>
        Stranger().JoinAsync($"join/{Invitations.Invite(role, "", null)}", name);

    public string IdOf(string name) => People.List().Single(account => account.UserName == name).Id;

    /// <summary>Returns the link's id, and its folder of the site.</summary>
    public async Task<(string Id, string Folder)> ShareAsync(object request)
    {
        using var response = await Http.PostAsJsonAsync("api/shares", request, Wait.Token);
        var link = (await response.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<JsonObject>(Wait.Token))!;
        return ((string)link["id"]!, $"{Url}/shared/{((string)link["url"]!).Split("/shared/")[1].Split('/')[0]}/");
    }
}
