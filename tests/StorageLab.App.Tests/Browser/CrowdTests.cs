using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Microsoft.Playwright;
using StorageLab.App.Tests.Harness;
using StorageLab.Runs.Accounts;

namespace StorageLab.App.Tests.Browser;

[Collection(nameof(Browsing))]
public sealed class CrowdTests(PostgresCluster cluster)
{
    private const int Users = 50;

    [Theory]
    [InlineData(false, Explicit = true)]
    [InlineData(true)]
    public async Task Fifty_people_submit_and_follow_their_runs_at_once_without_an_error(bool onPostgres)
    {
        await using var team = new Team { Postgres = cluster.NewDatabaseIf(onPostgres) };
        await team.InitializeAsync();
        await using var chromium = await Chromium.StartAsync(team);
        var context = (await chromium.NewPageAsync(400)).Context;
        var pages = new IPage[Users];

        // Fifty browsers that draw would only test this machine. So they are tabs without layout or Plotly; each one's connection keeps the cookie with which it was opened.
        await context.AddInitScriptAsync(
            """
            Object.defineProperty(HTMLScriptElement.prototype, "src", { set() { } });
            document.adoptedStyleSheets = [new CSSStyleSheet()];
            document.adoptedStyleSheets[0].insertRule("html { display: none }");
            """
        );
        foreach (
            var (number, joining) in Enumerable
                .Range(0, Users)
                .Select(number => team.JoinAsync($"user{number}", Role.Member))
                .ToList()
                .Index()
        )
        {
            using var person = await joining;
            await context.AddCookiesAsync(
                person.Cookies.Select(cookie => new Cookie
                {
                    Name = cookie.Name,
                    Value = cookie.Value,
                    Url = team.Url,
                })
            );
            pages[number] = await context.NewPageAsync();
            await pages[number].GotoAsync("experiments/transfer-rate");
            await pages[number]
                .WaitForSelectorAsync("[data-interactive=true]", new() { State = WaitForSelectorState.Attached });
        }

        foreach (
            var (control, outcome) in new[]
            {
                ("button[type=submit]", "[data-status=succeeded]"),
                ("a[href^='compare']", "ul.runs li"),
            }
        )
        {
            await Task.WhenAll(
                pages.Select(page => page.EvaluateAsync("control => document.querySelector(control).click()", control))
            );
            await Task.WhenAll(pages.Select(page => UntilAsync(page, outcome)));
        }

        Assert.DoesNotContain(
            true,
            await Task.WhenAll(
                pages.Select(page =>
                    page.EvaluateAsync<bool>(
                        "!!document.querySelector('[class*=components-reconnect-], #blazor-error-ui[style], main [role=alert]')"
                    )
                )
            )
        );
        Assert.Equal(
            Users,
            (await team.Http.GetFromJsonAsync<JsonArray>("api/runs?status=succeeded", Wait.Token))!
                .DistinctBy(run => (string?)run!["submitted_by"])
                .Count()
        );
        Assert.Empty(chromium.Faults);
    }

    private static async Task UntilAsync(IPage page, string selector) =>
        await Wait.UntilAsync(
            () =>
                page.EvaluateAsync<bool>(
                    "async selector => !!document.querySelector(selector) || new Promise(done => setTimeout(done, 200, false))",
                    selector
                ),
            isThere => isThere
        );
}
