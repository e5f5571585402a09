using System.Net;
using System.Net.Http.Json;
using StorageLab.App.Tests.Harness;
using StorageLab.Runs.Accounts;

namespace StorageLab.App.Tests.Access;

public sealed class SignInTests(Team team) : IClassFixture<Team>
{
    [Fact]
    public async Task Signing_in_leads_back_to_the_page_and_never_off_the_site()
    {
        using var person = team.Stranger();
        var form = (await person.ReadAsync("runs?q=tag%3Aa")).Location!;
        Assert.Equal($"{team.Url}/runs?q=tag%3Aa", (await person.SignInAsync("ADMIN", link: form)).Location);
        foreach (
            var next in (string[])
                [
                    "//other.example",
                    "https://other.example",
                    "\\\\other.example",
                    "../..//other.example",
                    "a\r\nSet-Cookie: x=1",
                ]
        )
        {
            Assert.StartsWith(
                $"{team.Url}/",
                (await person.SignInAsync("admin", link: $"sign-in?next={Uri.EscapeDataString(next)}")).Location,
                StringComparison.Ordinal
            );
        }
    }

    [Fact]
    public async Task Guessing_locks_the_account_and_then_the_address_and_a_reset_link_opens_it()
    {
        using var owner = await team.JoinAsync("guessed", Role.Member);
        using var guesser = team.Stranger();
        var answers = new List<Answer>();
        foreach (var number in Enumerable.Range(0, 21))
        {
            answers.Add(
                await guesser.SignInAsync(
                    number == 0 ? "nobody" : "guessed",
                    number > AccountServices.MaxFailures ? Person.Password : $"guess {number}"
                )
            );
        }

        Assert.All(answers.SkipLast(1), answer =>
            Assert.Contains("The name or the password is wrong", answer.Text, StringComparison.Ordinal)
        );
        Assert.Equal(HttpStatusCode.TooManyRequests, answers[^1].Status);

        var link = (
            await Product.RunAsync(["invite", "--reset", "guessed", "--public-url", team.Url, .. team.DataOptions])
        ).Output.Trim();
        using var fresh = team.Stranger();
        Assert.Contains(
            "differ",
            (await fresh.PostFormAsync(link, ("password", "another password"), ("again", "a typing error"))).Text,
            StringComparison.Ordinal
        );
        await fresh.PostFormAsync(link, ("password", "another password"), ("again", "another password"));
        Assert.Equal(
            (false, HttpStatusCode.Found),
            (await owner.IsSignedInAsync(), (await team.Stranger().SignInAsync("guessed", "another password")).Status)
        );
        Assert.Contains("no longer works", (await fresh.ReadAsync(link)).Text, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_new_password_and_a_sign_out_end_the_other_sessions()
    {
        using var first = await team.JoinAsync("twice", Role.Viewer);
        using var second = team.Stranger();
        await second.SignInAsync("twice");
        Task<Answer> ChangeAsync(string present) =>
            first.PostFormAsync(
                "account/password",
                ("present", present),
                ("password", "another password"),
                ("again", "another password")
            );
        Assert.Contains(
            "present password is wrong",
            (await ChangeAsync("not this one")).Text,
            StringComparison.Ordinal
        );
        Assert.True(await second.IsSignedInAsync());
        var reset = team.Invitations.Reset("twice", null);
        await ChangeAsync(Person.Password);
        Assert.Null(team.Invitations.FindByHash(Credential.HashOf(reset)));
        Assert.Equal((true, false), (await first.IsSignedInAsync(), await second.IsSignedInAsync()));
        await second.SignInAsync("twice", "another password");
        await second.AskAsync("POST", "sign-out");
        Assert.Equal((false, false), (await first.IsSignedInAsync(), await second.IsSignedInAsync()));
    }

    [Fact]
    public async Task Another_site_cannot_use_a_session_but_may_link_to_a_page()
    {
        Assert.Equal(
            HttpStatusCode.Forbidden,
            (
                await team.Admin.AskAsync(
                    "POST",
                    "api/runs",
                    JsonContent.Create(new { experiment = "transfer-rate" }),
                    ("Origin", "https://other.example")
                )
            ).Status
        );
        Assert.Equal(
            HttpStatusCode.Forbidden,
            (
                await team.Admin.AskAsync(
                    "GET",
                    "api/runs",
                    null,
                    ("Sec-Fetch-Site", "same-site"),
                    ("Sec-Fetch-Dest", "script")
                )
            ).Status
        );
        Assert.Equal(
            HttpStatusCode.OK,
            (
                await team.Admin.AskAsync(
                    "GET",
                    "runs",
                    null,
                    ("Sec-Fetch-Site", "cross-site"),
                    ("Sec-Fetch-Dest", "document")
                )
            ).Status
        );
        using var person = team.Stranger();
        var answer = await person.AskAsync(
            "POST",
            "sign-in",
            new FormUrlEncodedContent(
                new Dictionary<string, string>
                {
                    ["_handler"] = "account",
                    ["name"] = "admin",
                    ["password"] = Person.Password,
                }
            )
        );
        Assert.Equal(
            (true, false),
            (answer.Text.Contains("Open it again", StringComparison.Ordinal), await person.IsSignedInAsync())
        );
    }

    [Fact]
    public async Task A_proxys_headers_give_the_address_of_links()
    {
        var (_, _, text) = await team.Admin.AskAsync(
            "GET",
            "api/datasets",
            null,
            ("X-Forwarded-Proto", "https"),
            ("X-Forwarded-Host", "lab.example"),
            ("X-Forwarded-Prefix", "/tools/lab")
        );
        Assert.Contains("\"https://lab.example/tools/lab/datasets/", text, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_share_link_gives_no_dataset_expires_and_is_revoked_only_by_its_maker_or_an_administrator()
    {
        var run = await team.SubmitAsync("transfer-rate");
        Assert.Equal("admin", (string?)(await team.WhenEndedAsync(run))["submitted_by"]);
        Assert.Contains(
            run,
            await team.Http.GetStringAsync("api/runs?q=by:Admin", Wait.Token),
            StringComparison.Ordinal
        );
        var (id, folder) = await team.ShareAsync(new { runs = new[] { run } });
        using var guest = team.Stranger(folder);
        using var member = await team.JoinAsync("colleague", Role.Member);
        Assert.Equal(HttpStatusCode.NotFound, (await member.AskAsync("DELETE", $"api/shares/{id}")).Status);
        Assert.Equal($"{folder}runs/{run}", (await guest.ReadAsync(folder.TrimEnd('/'))).Location);
        Assert.Equal(HttpStatusCode.Forbidden, (await guest.ReadAsync($"api/export.zip?runs={run}")).Status);
        Assert.DoesNotContain(
            "admin",
            (await guest.ReadAsync($"api/export.csv?runs={run}")).Text,
            StringComparison.Ordinal
        );

        using var brief = team.Stranger(
            (
                await team.ShareAsync(
                    new
                    {
                        runs = new[] { run },
                        expires_at = DateTimeOffset.UtcNow.AddSeconds(5).ToOffset(TimeSpan.FromHours(9)),
                    }
                )
            ).Folder
        );
        await Wait.UntilAsync(
            () => brief.ReadAsync($"api/runs/{run}"),
            answer => answer.Status == HttpStatusCode.NotFound
        );
        foreach (
            var request in new object[]
            {
                new { runs = (string[])["none"] },
                new { runs = new[] { run }, sweep = "both" },
                new { },
                new { runs = new[] { run }, expires_at = "2001-01-01T00:00:00Z" },
            }
        )
        {
            Assert.Equal(
                HttpStatusCode.BadRequest,
                (await member.AskAsync("POST", "api/shares", JsonContent.Create(request))).Status
            );
        }
    }
}
