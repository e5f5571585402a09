using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Microsoft.Playwright;
using StorageLab.App.Tests.Harness;
using StorageLab.Runs.Accounts;
using static Microsoft.Playwright.Assertions;

namespace StorageLab.App.Tests.Browser;

[CollectionDefinition(nameof(CrowdTests), DisableParallelization = true)]
public sealed class WholeMachine;

[Collection(nameof(CrowdTests))]
public sealed class CrowdTests(PostgresCluster cluster)
{
    private const int Users = 50;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Fifty_people_submit_and_follow_their_runs_at_once_without_an_error(bool onPostgres)
    {
        await using var team = new Team { Postgres = cluster.NewDatabaseIf(onPostgres) };
        await team.InitializeAsync();
        await using var chromium = await Chromium.StartAsync(team);
        var (context, pages) = ((await chromium.NewPageAsync(400)).Context, new IPage[Users]);

        // Fifty browsers, each drawing charts, would only test this machine. So they are tabs without Plotly; each one's connection keeps the cookie with which it was opened.
        await context.AddInitScriptAsync("Object.defineProperty(HTMLScriptElement.prototype, 'src', { set() { } })");
        foreach (var number in Enumerable.Range(0, Users))
        {
            using var person = await team.JoinAsync($"user{number}", Role.Member);
            await context.AddCookiesAsync(person.Cookies.Select(cookie => new Cookie { Name = cookie.Name, Value = cookie.Value, Url = team.Url }));
            pages[number] = await context.NewPageAsync();
            await pages[number].VisitAsync("experiments/transfer-rate");
        }

        await Task.WhenAll(pages.Select(async page =>
        {
            await page.Locator("button[type=submit]").DispatchEventAsync("click");
            await Expect(page.Locator("[data-status]")).ToHaveTextAsync("Succeeded");
            await page.Locator("nav a[href=runs]").DispatchEventAsync("click");
            await Expect(page.GetByText($"{Users} runs")).ToBeVisibleAsync();
            await Expect(page.Locator(".banner:visible, [role=alert]:visible")).ToHaveCountAsync(0);
        }));
        Assert.Equal(Users, (await team.Http.GetFromJsonAsync<JsonArray>("api/runs?status=succeeded", Wait.Token))!.DistinctBy(run => (string?)run!["submitted_by"]).Count());
        Assert.Empty(chromium.Faults);
    }
}
