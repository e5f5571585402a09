using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;
using StorageLab.Core;
using StorageLab.Runs.Accounts;
using StorageLab.Runs.Backups;

namespace StorageLab.Tests.Runs;

[Collection(nameof(Installation))]
public sealed class AccountTests(PostgresCluster cluster)
{
    private const string Password = "long enough to pass";

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task An_invitation_makes_one_account_and_outlasts_a_refused_try(bool onPostgres)
    {
        using var lab = new Installation(postgres: cluster.NewDatabaseIf(onPostgres));
        var setup = lab.Get<Invitations>().Setup()!;
        var spare = lab.Get<Invitations>().Setup()!;
        foreach (
            var (name, password, cause) in new[]
            {
                ("first", "short", "at least 10"),
                ("<b>", Password, "letters a to z"),
                ("", Password, "letters a to z"),
                (new string('a', 65), Password, "at most 64"),
            }
        )
        {
            Assert.Contains(
                cause,
                (await Assert.ThrowsAsync<InputException>(() => JoinAsync(lab, setup, name, password))).Message,
                StringComparison.Ordinal
            );
        }

        var racers = Enumerable
            .Range(0, 6)
            .Select(number =>
                Task.Run(() =>
                    Record
                        .ExceptionAsync(() => JoinAsync(lab, number % 2 == 0 ? setup : spare, $"racer{number}"))
                        .AsTask()
                )
            );
        Assert.Equal(
            [null, .. Enumerable.Repeat(Enrolment.Spent, 5)],
            (await Task.WhenAll(racers)).Select(fault => fault?.Message).Order()
        );
        var first = Assert.Single(lab.Get<People>().List());
        Assert.Equal((Role.Administrator, null), (first.Role, lab.Get<Invitations>().Setup()));
        Assert.Equal(
            "That name is taken.",
            (
                await Assert.ThrowsAsync<InputException>(() =>
                    JoinAsync(
                        lab,
                        lab.Get<Invitations>().Invite(Role.Viewer, "", null),
                        first.UserName!.ToUpperInvariant()
                    )
                )
            ).Message
        );
    }

    [Fact]
    public async Task Credentials_end_at_their_time_and_with_their_makers_powers()
    {
        var clock = new FakeTimeProvider();
        using var lab = new Installation(clock: clock);
        var people = lab.Get<People>();
        var invitations = lab.Get<Invitations>();
        var tokens = lab.Get<ApiTokens>();
        var shares = lab.Get<ShareLinks>();
        var maker = await JoinAsync(lab, invitations.Setup()!, "maker");
        Assert.Contains(
            "only administrator",
            Assert.Throws<InputException>(() => people.Change(maker.Id, Role.Member)).Message,
            StringComparison.Ordinal
        );
        Assert.Throws<InputException>(() => people.Change(maker.Id, isDisabled: true));
        await JoinAsync(lab, invitations.Invite(Role.Administrator, "", "maker"), "other");

        Func<(bool, bool, bool)> Issue()
        {
            var end = clock.GetUtcNow().UtcDateTime.AddDays(Invitations.Days);
            var invitation = invitations.Invite(Role.Member, "", "maker");
            var token = tokens.Create(maker.Id, "script", end);
            var share = shares.Create(
                new()
                {
                    AccountId = maker.Id,
                    Label = "",
                    RunIds = "a",
                    ExpiresAt = end,
                }
            );
            return () =>
                (
                    invitations.FindByHash(Credential.HashOf(invitation)) is not null,
                    tokens.FindByHash(Credential.HashOf(token)) is not null,
                    shares.FindByHash(Credential.HashOf(share)) is not null
                );
        }

        var inForce = Issue();
        clock.Advance(TimeSpan.FromDays(Invitations.Days) - TimeSpan.FromSeconds(1));
        Assert.Equal((true, true, true), inForce());
        clock.Advance(TimeSpan.FromSeconds(1));
        Assert.Equal((false, false, false), inForce());

        inForce = Issue();
        people.Change(maker.Id, Role.Member);
        Assert.Equal((false, true, true), inForce());
        people.Change(maker.Id, Role.Viewer);
        Assert.Equal((false, true, false), inForce());
        Assert.NotNull(people.FindSignedIn(maker.Id, maker.SecurityStamp));
        people.Change(maker.Id, isDisabled: true);
        Assert.Equal((false, false, false), inForce());
        people.Change(maker.Id, isDisabled: false);
        Assert.Null(people.FindSignedIn(maker.Id, maker.SecurityStamp));
    }

    [Fact]
    public async Task No_secret_is_stored()
    {
        using var lab = new Installation();
        using var folder = new TempFolder();
        var id = (await JoinAsync(lab, lab.Get<Invitations>().Setup()!, "keeper")).Id;
        string[] secrets =
        [
            lab.Get<Invitations>().Invite(Role.Member, "", null),
            lab.Get<ApiTokens>().Create(id, "script", null),
            lab.Get<ShareLinks>()
                .Create(
                    new()
                    {
                        AccountId = id,
                        Label = "",
                        RunIds = "a",
                    }
                ),
        ];
        DatabaseCopy.Export(lab.Folder, folder.PathOf("copy"));
        var stored = await File.ReadAllTextAsync(folder.PathOf("copy"), System.Text.Encoding.Latin1, Wait.Token);
        Assert.All(secrets.Append(Password), secret => Assert.DoesNotContain(secret, stored, StringComparison.Ordinal));
        Assert.All(secrets, secret => Assert.Contains(Credential.HashOf(secret), stored, StringComparison.Ordinal));
    }

    internal static async Task<Account> JoinAsync(
        Installation lab,
        string invitation,
        string name,
        string password = Password
    )
    {
        await using var scope = lab.Host.Services.CreateAsyncScope();
        return await scope.ServiceProvider.GetRequiredService<Enrolment>().AcceptAsync(invitation, name, password);
    }
}
