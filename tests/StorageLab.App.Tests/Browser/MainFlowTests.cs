using Microsoft.Playwright;
using StorageLab.App.Tests.Harness;
using static Microsoft.Playwright.Assertions;

namespace StorageLab.App.Tests.Browser;

[Collection(nameof(Browsing))]
public sealed class MainFlowTests(Server server) : IClassFixture<Server>
{
    [Fact]
    public async Task A_real_trace_is_uploaded_run_charted_shared_and_compared()
    {
        var trace = Prerequisites.SharedData("traces/msr-hm_1-writes.csv");
        await using var chromium = await Chromium.StartAsync(server);
        var page = await chromium.OpenAsync("/");

        await page.Link("Upload a trace").ClickAsync();
        await page.Locator("input[type=file]:enabled").SetInputFilesAsync(trace);
        await Expect(page.Locator("[data-format]")).ToHaveTextAsync("msr");
        await Expect(page.Locator(".tile").First).ToContainTextAsync("13,069");
        await Expect(page.GetByRole(AriaRole.Cell, new() { Name = "371,077,120" })).ToBeVisibleAsync();
        var dataset = page.Url;

        await page.Link("Idle gaps").ClickAsync();
        await page.Button("Run").ClickAsync();
        await page.ExpectDrawnAsync("gap_histogram", "Share in each bin (%)");
        await page.ExpectDrawnAsync("predictor", "P(gap > 2t | gap > t) (probability)");
        await Expect(page.Locator(".tile").First).ToContainTextAsync("713");

        await page.VisitAsync("experiments/transfer-rate");
        await page.Button("Run").ClickAsync();
        await page.ExpectDrawnAsync("rate_by_block", "Transfer rate (MB/s)");
        await page.ExpectDrawnAsync("rate_by_cylinder", "Transfer rate (MB/s)");

        await page.VisitAsync(dataset);
        await page.Link("Replica conflicts").ClickAsync();
        await page.Button("Run").ClickAsync();
        await page.ExpectDrawnAsync("time_to_conflict", "Mean time to conflict (s)");

        var colleague = await chromium.OpenAsync(page.Url);
        await colleague.ExpectDrawnAsync("time_to_conflict", "Mean time to conflict (s)");
        await Expect(colleague.Locator(".tile").First)
            .ToHaveTextAsync((await page.Locator(".tile").First.TextContentAsync())!);
        await Expect(colleague.GetByRole(AriaRole.Group, new() { Name = "Provenance" }))
            .ToContainTextAsync(dataset.Split('/')[^1]);

        await colleague.Link("Clone and edit").ClickAsync();
        await colleague.GetByLabel("Replicas", new() { Exact = true }).FillAsync("2");
        await colleague.Button("Run").ClickAsync();
        await colleague.ExpectDrawnAsync("time_to_conflict", "Mean time to conflict (s)");

        await page.VisitAsync("runs?experiment=conflicts");
        await page.GetByRole(AriaRole.Checkbox).Nth(1).CheckAsync();
        await page.GetByRole(AriaRole.Checkbox).Nth(0).CheckAsync();
        await page.Button("Compare (2)").ClickAsync();
        await page.ExpectDrawnAsync("time_to_conflict", "Mean time to conflict (s)");
        await Expect(page.GetByRole(AriaRole.Group, new() { Name = "Differing parameters" }).Locator("td"))
            .ToHaveTextAsync(["5", "2"]);
        await Expect(page.Locator("[data-row=updates] td")).ToHaveTextAsync(["1,094", "1,094"]);

        // Each run's line has the colour of its swatch, and keeps it when the order changes.
        var colours = await ColoursAsync(page, ".runs .swatch", "backgroundColor");
        Assert.Equal(2, colours.Distinct().Count());
        Assert.Equal(colours, await ColoursAsync(page, ".scatterlayer path.js-line", "stroke"));
        await page.VisitAsync($"compare?runs={string.Join(',', page.Url.Split('=')[1].Split(',').Reverse())}");
        Assert.Equal(colours.Reverse(), await ColoursAsync(page, ".runs .swatch", "backgroundColor"));
        Assert.Empty(chromium.Faults);
    }

    private static Task<string[]> ColoursAsync(IPage page, string selector, string property) =>
        page.Locator(selector)
            .EvaluateAllAsync<string[]>($"all => all.map(element => getComputedStyle(element).{property})");
}
