using System.Net;
using StorageLab.App.Tests.Harness;
using StorageLab.Runs.Accounts;

namespace StorageLab.App.Tests.Access;

public sealed class SingleSignOnTests
{
    [Theory]
    [InlineData("")]
    [InlineData("viewer")]
    public async Task The_provider_says_who_someone_is_and_an_invitation_or_a_setting_what_they_may_do(string uninvited)
    {
        await using var provider = new OpenIdServer();
        await provider.StartAsync();
        await using var team = new Team
        {
            Options = ["--oidc-authority", provider.Url, "--oidc-client-id", OpenIdServer.ClientId],
            Variables =
            {
                ["STORAGELAB_OIDC_CLIENT_SECRET"] = OpenIdServer.ClientSecret,
                ["STORAGELAB_OIDC_ROLE"] = uninvited,
            },
        };
        await team.InitializeAsync();
        async Task<Answer> ArriveAsync(string subject, string name, string query = "next=workers")
        {
            provider.User = (subject, name);
            using var person = team.Stranger();
            var answer = await person.ReadAsync($"sign-in/provider?{query}");
            while (answer.Location is { } next)
            {
                answer = await person.ReadAsync(next);
            }

            Assert.Equal(answer.Status == HttpStatusCode.OK, await person.IsSignedInAsync());
            return answer;
        }

        // A name is the user's to choose at many providers, so it opens no account that has it.
        Assert.Contains(
            uninvited == "" ? "no account here yet" : "<h1",
            (await ArriveAsync("1", "admin")).Text,
            StringComparison.Ordinal
        );
        await ArriveAsync("2", "Invited <One>", $"invitation={team.Invitations.Invite(Role.Member, "", null)}");
        Assert.Contains("Workers · StorageLab", (await ArriveAsync("2", "renamed")).Text, StringComparison.Ordinal);
        Assert.Equal(
            uninvited == ""
                ? ["admin Administrator", "Invited.One Member"]
                : ["admin Administrator", "admin-2 Viewer", "Invited.One Member"],
            team.People.List().Select(account => $"{account.UserName} {account.Role}")
        );

        provider.Audience = "another client";
        Assert.Equal(HttpStatusCode.BadRequest, (await ArriveAsync("2", "")).Status);
        provider.Audience = OpenIdServer.ClientId;
        team.People.Change(team.IdOf("Invited.One"), isDisabled: true);
        Assert.Contains("disabled", (await ArriveAsync("2", "")).Text, StringComparison.Ordinal);
    }
}
