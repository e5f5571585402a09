using Microsoft.Playwright;
using StorageLab.App.Tests.Harness;
using StorageLab.Runs.Accounts;

namespace StorageLab.App.Tests.Browser;

[Collection(nameof(Browsing))]
[Trait(Category.Name, Category.Browser)]
public sealed class CrowdTests(PostgresCluster cluster)
{
    private const int Users = 50;

    // Fifty browsers that draw would only test the machine. This script leaves each tab without Plotly or layout.
    private const string NoDrawingScript = """
        Object.defineProperty(HTMLScriptElement.prototype, "src", { set() { } });
        document.adoptedStyleSheets = [new CSSStyleSheet()];
        document.adoptedStyleSheets[0].insertRule("html { display: none }");
        """;

    // A miss is reported only after a pause, which keeps fifty tabs from being polled all the time.
    private const string SlowPollScript = """
        async selector => {
            if (document.querySelector(selector)) {
                return true;
            }

            await new Promise(resolve => setTimeout(resolve, 200));
            return false;
        }
        """;

    private const string ErrorSelector = "[class*=components-reconnect-], #blazor-error-ui[style], main [role=alert]";

    [Theory]
    [InlineData(false, Explicit = true)]
    [InlineData(true, Traits = [Category.Name, Category.Postgres])]
    public async Task Fifty_people_submit_and_follow_their_runs_at_once_without_an_error(bool onPostgres)
    {
        await using var team = new TeamServer { Postgres = cluster.NewDatabaseIf(onPostgres) };
        await team.InitializeAsync();
        await using var chromium = await Chromium.StartAsync(team);
        var tabs = await OpenTabForEachUserAsync(chromium, team);

        await ClickInAllAsync(tabs, "button[type=submit]");
        await WaitInAllAsync(tabs, "[data-status=succeeded]");
        await ClickInAllAsync(tabs, "a[href^='compare']");
        await WaitInAllAsync(tabs, "ul.runs li");

        var showsError = await Task.WhenAll(tabs.Select(ShowsErrorAsync));
        Assert.DoesNotContain(true, showsError);

        var runs = await team.GetArrayAsync("api/runs?status=succeeded");
        var submitters = runs.Select(run => (string?)run!["submitted_by"]).Distinct();
        Assert.Equal(Users, submitters.Count());
        Assert.Empty(chromium.Errors);
    }

    // The tabs share one set of cookies, but each tab's connection keeps the cookie with which it was opened.
    private static async Task<List<IPage>> OpenTabForEachUserAsync(Chromium chromium, TeamServer team)
    {
        var blankPage = await chromium.NewPageAsync(width: 400);
        var context = blankPage.Context;
        await context.AddInitScriptAsync(NoDrawingScript);

        var joinings = Enumerable.Range(0, Users).Select(user => team.JoinAsync($"user{user}", Role.Member)).ToList();
        var tabs = new List<IPage>();
        foreach (var joining in joinings)
        {
            using var person = await joining;
            await context.AddCookiesAsync(person.Cookies.Select(cookie => ToBrowserCookie(cookie, team.Url)));

            var tab = await context.NewPageAsync();
            await tab.GotoAsync("experiments/transfer-rate");
            await tab.WaitForSelectorAsync(
                PageSteps.InteractiveSelector,
                new() { State = WaitForSelectorState.Attached }
            );
            tabs.Add(tab);
        }

        return tabs;
    }

    private static Cookie ToBrowserCookie(System.Net.Cookie cookie, string url) =>
        new()
        {
            Name = cookie.Name,
            Value = cookie.Value,
            Url = url,
        };

    // A script clicks, since Playwright clicks only what is visible.
    private static async Task ClickInAllAsync(List<IPage> tabs, string selector)
    {
        const string ClickScript = "selector => document.querySelector(selector).click()";
        await Task.WhenAll(tabs.Select(tab => tab.EvaluateAsync(ClickScript, selector)));
    }

    private static async Task WaitInAllAsync(List<IPage> tabs, string selector)
    {
        await Task.WhenAll(tabs.Select(WaitInTabAsync));

        Task<bool> WaitInTabAsync(IPage tab) =>
            Wait.UntilAsync(() => tab.EvaluateAsync<bool>(SlowPollScript, selector), isPresent => isPresent);
    }

    private static Task<bool> ShowsErrorAsync(IPage tab) =>
        tab.EvaluateAsync<bool>("selector => document.querySelector(selector) !== null", ErrorSelector);
}
