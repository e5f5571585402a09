using System.Text;
using Microsoft.Extensions.Time.Testing;
using StorageLab.Core;
using StorageLab.Runs.Accounts;
using StorageLab.Runs.Backups;

namespace StorageLab.Tests.Runs;

[Collection(nameof(Installation))]
public sealed class AccountTests(PostgresCluster cluster)
{
    [Theory]
    [InlineData(false)]
    [InlineData(true, Traits = [Category.Name, Category.Postgres])]
    public async Task An_invitation_makes_one_account_and_outlasts_a_refused_try(bool onPostgres)
    {
        using var lab = new Installation(postgres: cluster.NewDatabaseIf(onPostgres));
        var invitations = lab.Get<Invitations>();
        var setup = invitations.Setup()!;
        var spare = invitations.Setup()!;

        await InputAssert.RefusesAsync("at least 10", () => lab.JoinAsync(setup, "first", password: "short"));
        await InputAssert.RefusesAsync("letters a to z", () => lab.JoinAsync(setup, "<b>"));
        await InputAssert.RefusesAsync("letters a to z", () => lab.JoinAsync(setup, ""));
        await InputAssert.RefusesAsync("at most 64", () => lab.JoinAsync(setup, new string('a', 65)));

        // Six people race with the two invitations, and the first to join makes both void.
        async Task<string?> TryToJoinAsync(int racer)
        {
            var invitation = racer % 2 == 0 ? setup : spare;
            var fault = await Record.ExceptionAsync(() => lab.JoinAsync(invitation, $"racer{racer}"));
            return fault?.Message;
        }

        var attempts = Enumerable.Range(0, 6).Select(racer => Task.Run(() => TryToJoinAsync(racer)));
        var refusals = await Task.WhenAll(attempts);

        Assert.Equal([null, .. Enumerable.Repeat(Enrolment.Spent, 5)], refusals.Order());
        var winner = Assert.Single(lab.Get<People>().List());
        Assert.Equal(Role.Administrator, winner.Role);
        Assert.Null(invitations.Setup());

        var another = invitations.Invite(Role.Viewer, "", by: null);
        var sameName = winner.UserName!.ToUpperInvariant();
        var duplicate = await Assert.ThrowsAsync<InputException>(() => lab.JoinAsync(another, sameName));
        Assert.Equal("That name is taken.", duplicate.Message);
    }

    [Fact]
    public async Task Credentials_end_at_their_time_and_with_their_makers_powers()
    {
        var clock = new FakeTimeProvider();
        using var lab = new Installation(clock: clock);
        var people = lab.Get<People>();
        var invitations = lab.Get<Invitations>();
        var lifetime = TimeSpan.FromDays(Invitations.Days);
        var maker = await lab.JoinAsync(invitations.Setup()!, "maker");

        InputAssert.Refuses("only administrator", () => people.Change(maker.Id, Role.Member));
        Assert.Throws<InputException>(() => people.Change(maker.Id, isDisabled: true));
        await lab.JoinAsync(invitations.Invite(Role.Administrator, "", by: "maker"), "other");

        var secrets = IssueCredentials(lab, maker, clock.GetUtcNow().UtcDateTime + lifetime);
        clock.Advance(lifetime - TimeSpan.FromSeconds(1));
        AssertInForce(lab, secrets, invitation: true, token: true, shareLink: true);
        clock.Advance(TimeSpan.FromSeconds(1));
        AssertInForce(lab, secrets, invitation: false, token: false, shareLink: false);

        secrets = IssueCredentials(lab, maker, clock.GetUtcNow().UtcDateTime + lifetime);
        people.Change(maker.Id, Role.Member);
        AssertInForce(lab, secrets, invitation: false, token: true, shareLink: true);

        people.Change(maker.Id, Role.Viewer);
        AssertInForce(lab, secrets, invitation: false, token: true, shareLink: false);
        Assert.NotNull(people.FindSignedIn(maker.Id, maker.SecurityStamp));

        people.Change(maker.Id, isDisabled: true);
        AssertInForce(lab, secrets, invitation: false, token: false, shareLink: false);

        people.Change(maker.Id, isDisabled: false);
        Assert.Null(people.FindSignedIn(maker.Id, maker.SecurityStamp));
    }

    [Fact]
    public async Task No_secret_is_stored()
    {
        using var lab = new Installation();
        using var folder = new TempFolder();
        var account = await lab.JoinAsync(lab.Get<Invitations>().Setup()!, "keeper");
        string[] secrets =
        [
            lab.Get<Invitations>().Invite(Role.Member, "", by: null),
            lab.Get<ApiTokens>().Create(account.Id, "script", expiresAt: null),
            lab.Share(account),
        ];

        DatabaseCopy.Export(lab.Folder, folder.PathOf("copy"));
        var stored = await File.ReadAllTextAsync(folder.PathOf("copy"), Encoding.Latin1, Wait.Token);

        Assert.DoesNotContain(Installation.Password, stored, StringComparison.Ordinal);
        foreach (var secret in secrets)
        {
            Assert.DoesNotContain(secret, stored, StringComparison.Ordinal);
            Assert.Contains(Credential.HashOf(secret), stored, StringComparison.Ordinal);
        }
    }

    private static Secrets IssueCredentials(Installation lab, Account maker, DateTime expiresAt)
    {
        var invitation = lab.Get<Invitations>().Invite(Role.Member, "", by: maker.UserName);
        var token = lab.Get<ApiTokens>().Create(maker.Id, "script", expiresAt);
        var shareLink = lab.Share(maker, expiresAt);
        return new Secrets(invitation, token, shareLink);
    }

    private static void AssertInForce(Installation lab, Secrets secrets, bool invitation, bool token, bool shareLink)
    {
        Assert.Equal(invitation, IsInForce(lab.Get<Invitations>(), secrets.Invitation));
        Assert.Equal(token, IsInForce(lab.Get<ApiTokens>(), secrets.Token));
        Assert.Equal(shareLink, IsInForce(lab.Get<ShareLinks>(), secrets.ShareLink));
    }

    private static bool IsInForce<T>(CredentialStore<T> store, string secret)
        where T : Credential => store.FindByHash(Credential.HashOf(secret)) is not null;

    private sealed record Secrets(string Invitation, string Token, string ShareLink);
}
