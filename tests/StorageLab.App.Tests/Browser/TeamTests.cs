using System.Net;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using StorageLab.App.Tests.Harness;
using static Microsoft.Playwright.Assertions;

namespace StorageLab.App.Tests.Browser;

[Collection(nameof(Browsing))]
public sealed class TeamTests(PostgresCluster cluster)
{
    [Fact]
    public async Task A_team_sets_up_invites_runs_shares_and_revokes_behind_a_proxy_under_a_prefix()
    {
        using var proxy = new Nginx();
        await using var server = new Server
        {
            Workers = 0,
            Postgres = cluster.NewDatabase(),
            Options = ["--public-url", proxy.Site],
        };
        await server.InitializeAsync();
        await proxy.StartAsync(server);
        var worker = await server.AddWorkerAsync();
        await using var chromium = await Chromium.StartAsync(server, proxy.Site);

        var admin = await JoinAsync(
            await chromium.NewPageAsync(375, ColorScheme.Dark),
            await server.WhenSaidAsync(Daemon.SetUp),
            "first"
        );
        await admin.GetByLabel("Role", new() { Exact = true }).SelectOptionAsync("member");
        var invitation = await SecretAsync(admin, "Make an invitation");
        await admin.GetByLabel("Role of first").SelectOptionAsync("viewer");
        await Expect(admin.GetByRole(AriaRole.Alert)).ToContainTextAsync("only administrator");
        await Expect(admin.GetByLabel("Role of first")).ToHaveValueAsync("administrator");
        await admin.ExpectUsableAsync();

        var member = await JoinAsync(await chromium.NewPageAsync(), invitation, "second");
        await member.Link("Datasets").ClickAsync();
        await member.Locator(".uploader").UploadAsync("mine.csv", "time,file\n0,a\n1,a\n3,a\n9,a\n");
        await member.Link("Idle gaps").ClickAsync();
        await member.Button("Run").ClickAsync();
        await Expect(member.GetByRole(AriaRole.Group, new() { Name = "Provenance" }).GetByRole(AriaRole.Link).Last)
            .ToHaveTextAsync("second");
        var run = member.Url;
        await member.Button("Share").ClickAsync();
        var link = await SecretAsync(member, "Make a link");

        var guest = await chromium.OpenAsync(link);
        await Expect(guest.Locator(".scatterlayer .trace, .barlayer .trace").First).ToBeAttachedAsync();
        await Expect(guest.Locator("nav, form, a[href^=datasets], a[href^=experiments]")).ToHaveCountAsync(0);
        Assert.Null(
            await (await guest.RunAndWaitForDownloadAsync(() => guest.Link("gaps.csv").ClickAsync())).FailureAsync()
        );
        await guest.ExpectUsableAsync();
        await guest.EvaluateAsync("Blazor.navigateTo('datasets')");
        await Expect(guest.Locator("h1")).ToHaveTextAsync("Not allowed");

        // Each of these pages is open already when its visitor loses the right to it.
        await member.VisitAsync("account");
        await member.GetByLabel("What it is for").FillAsync("nightly");
        using var script = new Person(proxy.Site)
        {
            DefaultRequestHeaders = { Authorization = new("Bearer", await SecretAsync(member, "Make a token")) },
        };
        Assert.Contains(run, (await script.ReadAsync("api/runs")).Text, StringComparison.Ordinal);
        await member.ExpectUsableAsync();
        await member.VisitAsync("account");
        await Expect(member.GetByRole(AriaRole.Group, new() { Name = "Tokens in force" }))
            .ToContainTextAsync(new Regex(@"used (just now|\d+ min ago)"));
        await member.Button("Revoke nightly").ClickAsync();
        await member.GetByRole(AriaRole.Button, new() { Name = "Revoke Run #1" }).ClickAsync();
        await Expect(member.GetByRole(AriaRole.Table)).ToHaveCountAsync(0);
        Assert.Equal(HttpStatusCode.Unauthorized, (await script.ReadAsync("api/runs")).Status);
        await guest.Link("Go to the start").ClickAsync();
        await Expect(guest.Locator("h1")).ToHaveTextAsync("This link no longer works");

        await member.VisitAsync(run);
        await Expect(member.Locator(".plot:not(:has(.main-svg))")).ToHaveCountAsync(0);
        await admin.VisitAsync("people");
        await admin.GetByLabel("Role of second").SelectOptionAsync("viewer");
        await admin.Link("Workers").ClickAsync();
        await Expect(admin.Locator($"[data-worker='{worker.Id}']")).ToContainTextAsync("Idle");
        await member.EvaluateAsync(
            "[...document.querySelectorAll('button')].find(button => button.innerText === 'Archive')?.click()"
        );
        await Expect(member.Locator("[data-interactive=true] ~ main:not(:has(form))")).ToContainTextAsync("Provenance");
        await Expect(member.GetByText("archived")).ToHaveCountAsync(0);
        await member.EvaluateAsync("Blazor.navigateTo('people')");
        await Expect(member.Locator("h1")).ToHaveTextAsync("Not allowed");

        var jobs = await admin.RunAndWaitForPopupAsync(() => admin.Link("Hangfire's dashboard").ClickAsync());
        await Expect(jobs.Locator("a[href$='/lab/hangfire/servers']").First).ToBeAttachedAsync();
        await member.Link("second").ClickAsync();
        await member.Button("Sign out").ClickAsync();
        await Expect(member.Locator("h1")).ToHaveTextAsync("Sign in");
        await member.ExpectUsableAsync();
        Assert.Empty(chromium.Faults);
    }

    private static async Task<IPage> JoinAsync(IPage page, string link, string name)
    {
        await page.GotoAsync(link);
        await page.GetByLabel("Name to sign in with").FillAsync(name);
        await page.GetByLabel("New password").FillAsync(Person.Password);
        await page.GetByLabel("The same again").FillAsync(Person.Password);
        await page.Button("Make my account").ClickAsync();
        await page.WaitForSelectorAsync("[data-interactive=true]");
        return page;
    }

    private static async Task<string> SecretAsync(IPage page, string button)
    {
        await page.Button(button).ClickAsync();
        return await page.Locator("[data-secret]").InputValueAsync();
    }
}
