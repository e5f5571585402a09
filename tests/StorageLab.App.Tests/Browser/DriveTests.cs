using Microsoft.Playwright;
using StorageLab.App.Tests.Harness;
using static Microsoft.Playwright.Assertions;

namespace StorageLab.App.Tests.Browser;

[Collection(nameof(Browsing))]
public sealed class DriveTests(Server server) : IClassFixture<Server>
{
    [Fact]
    public async Task A_drives_page_draws_its_zones_and_its_seek_curve()
    {
        await using var chromium = await Chromium.StartAsync(server);
        var page = await chromium.OpenAsync("drives");
        await page.Locator("a[href='drives/hp-c2247a']").ClickAsync();
        await page.ExpectDrawnAsync("seek_curve", "Seek time (ms)");
        await Expect(page.Chart("rate_by_block").Locator(".scatterlayer .trace").First).ToBeAttachedAsync();
        Assert.Empty(chromium.Faults);
    }

    [Fact]
    public async Task Charts_are_drawn_though_a_page_was_left_before_Plotly_had_loaded()
    {
        await using var chromium = await Chromium.StartAsync(server);
        var page = await chromium.OpenAsync("drives");
        var held = new TaskCompletionSource<IRoute>();
        await page.RouteAsync(
            url =>
                url.Contains("/plotly-", StringComparison.Ordinal) && url.EndsWith(".min.js", StringComparison.Ordinal),
            held.SetResult
        );
        await page.Locator("a[href='drives/st11200']").ClickAsync();
        var plotly = await held.Task.WaitAsync(Wait.Patience, Wait.Token);
        await page.GoBackAsync();
        await page.Locator("a[href='drives/hp-c2247a']").ClickAsync();
        await Expect(page.Chart("seek_curve")).ToBeAttachedAsync();
        await plotly.ContinueAsync();
        await page.ExpectDrawnAsync("seek_curve", "Seek time (ms)");
        Assert.Empty(chromium.Faults);
    }

    [Fact]
    public async Task DiskSims_files_are_uploaded_together_and_validated_against_a_measurement()
    {
        string[] files = ["hp_c2247a.parv", "hp_c2247a.diskspecs", "hp_c2247a_validate.model"];
        await using var chromium = await Chromium.StartAsync(server);
        var page = await chromium.OpenAsync("experiments/drive-validation");
        await page.Field("drive")
            .Locator("input[type=file]:enabled")
            .SetInputFilesAsync(files.Select(name => Prerequisites.SharedData($"drives/{name}")));
        await Expect(page.GetByRole(AriaRole.Combobox, new() { Name = "Drive", Exact = true }))
            .ToHaveValueAsync("hp_c2247a.parv.tar");
        await page.Field("trace")
            .Locator("input[type=file]:enabled")
            .SetInputFilesAsync(Prerequisites.SharedData("drives/hp_c2247a.trace"));
        await Expect(page.GetByRole(AriaRole.Combobox, new() { Name = "Measurement" }))
            .ToHaveValueAsync("hp_c2247a.trace");
        await page.Button("Run").ClickAsync();
        await Expect(page.Locator(".tile").Nth(2)).ToContainTextAsync("15.3");
        await page.ExpectDrawnAsync("distribution", "Share up to this time (%)");
        Assert.Empty(chromium.Faults);
    }
}
