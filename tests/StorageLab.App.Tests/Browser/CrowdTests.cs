using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Microsoft.Playwright;
using StorageLab.App.Tests.Harness;
using StorageLab.Runs.Accounts;
using static Microsoft.Playwright.Assertions;

namespace StorageLab.App.Tests.Browser;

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
        var pages = new IPage[Users];
        await Parallel.ForAsync(0, Users, new ParallelOptions { MaxDegreeOfParallelism = 4 }, async (number, _) =>
        {
            using var person = await team.JoinAsync($"user{number}", Role.Member);
            pages[number] = await chromium.NewPageAsync(800);
            await pages[number].Context.AddCookiesAsync(person.Cookies.Select(cookie => new Cookie { Name = cookie.Name, Value = cookie.Value, Url = team.Url }));

            // Drawing is the browser's own work, and fifty copies of Plotly would only test this machine.
            await pages[number].RouteAsync("**/plotly-*.min*.js", route => Task.CompletedTask);
            await pages[number].VisitAsync("experiments/transfer-rate");
        });

        await Task.WhenAll(pages.Select(async page =>
        {
            await page.Button("Run").DispatchEventAsync("click");
            await Expect(page.Locator("[data-status]")).ToHaveTextAsync("Succeeded");
            await page.Link("Runs").First.DispatchEventAsync("click");
            await Expect(page.GetByText($"{Users} runs")).ToBeVisibleAsync();
            await Expect(page.Locator(".banner:visible, [role=alert]:visible")).ToHaveCountAsync(0);
        }));
        Assert.Equal(Users, (await team.Http.GetFromJsonAsync<JsonArray>("api/runs?status=succeeded", Wait.Token))!.DistinctBy(run => (string?)run!["submitted_by"]).Count());
        Assert.Empty(chromium.Faults);
    }
}
