using Microsoft.Playwright;
using StorageLab.App.Tests.Harness;
using StorageLab.Core.Text;
using StorageLab.Experiments;
using static Microsoft.Playwright.Assertions;

namespace StorageLab.App.Tests.Browser;

[Collection(nameof(Browsing))]
public sealed class PageTests(Server server) : IClassFixture<Server>
{
    [Fact]
    public async Task Every_example_on_the_home_page_draws_a_chart_with_one_click()
    {
        await using var chromium = await Chromium.StartAsync(server);
        var page = await chromium.OpenAsync("/");
        foreach (
            var example in ExperimentCatalogue.BuiltIn.All.SelectMany(experiment => experiment.Definition.Examples)
        )
        {
            await page.Button($"Run example: {example.Title}").ClickAsync();
            await Expect(page.Locator(".scatterlayer .trace, .barlayer .trace").First).ToBeAttachedAsync();
            await page.Link("StorageLab").ClickAsync();
        }

        Assert.Empty(chromium.Faults);
    }

    [Fact]
    public async Task The_form_shows_errors_beside_their_fields_and_works_by_keyboard()
    {
        await using var chromium = await Chromium.StartAsync(server);
        var page = await chromium.OpenAsync("experiments/conflicts");
        await Expect(page.Field("seed")).ToBeHiddenAsync();

        await page.GetByRole(AriaRole.Combobox, new() { Name = "Arrivals" }).FocusAsync();
        await page.Keyboard.PressAsync("Enter");
        await Expect(page.GetByRole(AriaRole.Option, new() { Name = "A Poisson process" })).ToBeVisibleAsync();
        await page.Keyboard.PressAsync("ArrowDown");
        await Expect(page.Field("arrival_rate_per_s")).ToBeVisibleAsync();
        await page.Keyboard.PressAsync("Escape");
        await Expect(page.Field("trace")).ToHaveCountAsync(0);

        var rates = page.GetByLabel("Propagation rates");
        await rates.FillAsync("ten");
        await rates.PressAsync("Enter");
        await Expect(page.Field("propagation_rates_per_s").GetByRole(AriaRole.Alert))
            .ToHaveTextAsync("'ten' is not a number.");
        await rates.FillAsync("10");
        await rates.PressAsync("Enter");
        await Expect(page.Locator(".tile").First).ToContainTextAsync("14.75");
        Assert.Empty(chromium.Faults);
    }

    [Fact]
    public async Task A_zone_table_is_uploaded_from_the_form_and_asks_for_what_it_lacks()
    {
        await using var chromium = await Chromium.StartAsync(server);
        var page = await chromium.OpenAsync("experiments/transfer-rate");
        await page.Field("drive").UploadAsync("empty.csv", "");
        await Expect(page.GetByRole(AriaRole.Alert))
            .ToContainTextAsync("empty.csv was not uploaded. The file is empty.");

        await page.Field("drive").UploadAsync("zones.csv", "cylinders,sectors_per_track,rpm\n5,200,6000\n5,100,6000\n");
        await Expect(page.GetByRole(AriaRole.Combobox, new() { Name = "Drive" })).ToHaveValueAsync("zones.csv");
        await page.Button("Run").ClickAsync();
        await Expect(page.Field("heads").GetByRole(AriaRole.Alert)).ToContainTextAsync("A zone table needs this value");
        await Expect(page.GetByLabel("Heads")).ToBeFocusedAsync();
        await page.Keyboard.TypeAsync("2");
        await page.Keyboard.PressAsync("Enter");
        await Expect(page.Locator(".tile").First).ToContainTextAsync("10.24");
    }

    [Fact]
    public async Task A_table_of_unknown_shape_is_mapped_in_the_browser_and_runs_use_the_mapping()
    {
        await using var chromium = await Chromium.StartAsync(server);
        var page = await chromium.OpenAsync("datasets");
        await page.Locator(".uploader").UploadAsync("odd.txt", "x\t1000\t4096\t0\nx\t3500\t8192\t1\n");
        await Expect(page.Locator("[data-format]")).ToHaveTextAsync("not recognised");
        foreach (
            var (column, role) in new[]
            {
                (2, "Time, milliseconds"),
                (3, "Offset, bytes"),
                (4, "Operation, 1 is a write"),
            }
        )
        {
            await page.GetByRole(AriaRole.Combobox, new() { Name = $"Column {column}" }).ClickAsync();
            await page.GetByRole(AriaRole.Option, new() { Name = role }).ClickAsync();
            await Expect(page.GetByRole(AriaRole.Option)).ToHaveCountAsync(0);
        }

        await page.Button("Save columns").ClickAsync();
        await Expect(page.Locator("[data-format]")).ToHaveTextAsync("table");
        await page.Link("Trace profile").ClickAsync();
        await page.Button("Run").ClickAsync();
        await Expect(page.Locator(".tile").Nth(3)).ToContainTextAsync("2.5");
        await Expect(page.Chart("heat_map").Locator(".hm image")).ToBeAttachedAsync();
        await Expect(page.GetByRole(AriaRole.Group, new() { Name = "Parameters" }))
            .ToContainTextAsync("-,time_ms,offset,is_write");
        Assert.Empty(chromium.Faults);
    }

    [Fact]
    public async Task A_model_and_the_trace_made_from_it_each_become_a_dataset_with_one_click()
    {
        await using var chromium = await Chromium.StartAsync(server);
        var page = await chromium.OpenAsync($"runs/{await server.SubmitAsync("burst-model")}");
        await page.Button("Use model.json as a dataset").ClickAsync();
        await page.Link("Synthetic workload").ClickAsync();
        await Expect(page.Field("length_factor")).ToBeVisibleAsync();
        await Expect(page.Field("trace")).ToHaveCountAsync(0);
        await page.Button("Run").ClickAsync();
        await page.Button("Use synthetic-msr.csv as a dataset").ClickAsync();
        await Expect(page.Locator("[data-format]")).ToHaveTextAsync("msr");
        Assert.Empty(chromium.Faults);
    }

    [Fact]
    public async Task The_segment_map_follows_its_slider()
    {
        await using var chromium = await Chromium.StartAsync(server);
        var page = await chromium.OpenAsync($"runs/{await server.SubmitAsync("lfs-cleaning", new { end_s = 3600 })}");
        await Expect(page.GetByText("of this workload's cleaning is on demand")).ToBeVisibleAsync();
        var last = await page.Locator(".cells").InnerHTMLAsync();
        await page.GetByRole(AriaRole.Slider).PressAsync("Home");
        await Expect(page.Locator("output")).ToHaveTextAsync(NumberText.Duration(0));
        Assert.NotEqual(last, await page.Locator(".cells").InnerHTMLAsync());
        Assert.Empty(chromium.Faults);
    }

    [Fact]
    public async Task A_running_run_shows_its_progress_and_can_be_cancelled()
    {
        await using var chromium = await Chromium.StartAsync(server);
        var page = await chromium.OpenAsync($"runs/{await server.SubmitAsync("conflicts", Server.Endless)}");
        await Expect(page.GetByText("Simulating 1,000,000,000 per second")).ToBeVisibleAsync();
        await page.Button("Cancel run").ClickAsync();
        await Expect(page.Locator("[data-status]")).ToHaveTextAsync("Cancelled");
    }

    [Fact]
    public async Task Markup_in_names_stays_text_in_pages_and_charts()
    {
        const string Markup = "<a href=x>y</a>";
        var trace = await server.UploadAsync("<img src=x>.csv", $"time,file\n0,{Markup}\n1,{Markup}\n");
        var ids = await Task.WhenAll(
            Enumerable
                .Range(2, 2)
                .Select(replicas =>
                    server.SubmitAsync(
                        "conflicts",
                        new
                        {
                            trace,
                            replicas,
                            propagation_rates_per_s = 1,
                        },
                        Markup
                    )
                )
        );
        await using var chromium = await Chromium.StartAsync(server);

        var page = await chromium.OpenAsync($"compare?runs={ids[0]},{ids[1]},<b>");
        await Expect(page.Locator(".legend")).ToContainTextAsync(Markup);
        await Expect(page.GetByText("There is no run '<b>'.")).ToBeVisibleAsync();
        await Expect(page.Locator(".legend a, a[href=x], img[src=x]")).ToHaveCountAsync(0);

        await page.VisitAsync($"runs/{ids[0]}");
        await Expect(page.GetByRole(AriaRole.Cell, new() { Name = Markup })).ToBeVisibleAsync();
        await Expect(page.Locator("a[href=x], img[src=x]")).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task The_chosen_theme_outlasts_a_reload()
    {
        await using var chromium = await Chromium.StartAsync(server);
        var page = await chromium.OpenAsync("/");
        await page.Button("Switch between light and dark").ClickAsync();
        await page.ReloadAsync();
        await Expect(page.Locator("body")).ToHaveCSSAsync("background-color", "rgb(15, 19, 25)");
        await page.VisitAsync("experiments/conflicts");
        await Expect(page.GetByLabel("Propagation rates")).ToHaveCSSAsync("color", "rgb(231, 234, 240)");
    }

    [Theory]
    [InlineData(ColorScheme.Light, 1360)]
    [InlineData(ColorScheme.Dark, 375)]
    public async Task Every_page_fits_its_window_and_has_no_serious_accessibility_fault(ColorScheme scheme, int width)
    {
        var first = await server.SubmitAsync("idle-gaps");
        var second = await server.SubmitAsync("idle-gaps", new { threshold_s = 5 });
        var failed = await server.SubmitAsync("conflicts", new { stream = "none" });
        await Task.WhenAll(new[] { first, second, failed }.Select(server.WhenEndedAsync));
        var sweep = (
            await server.WhenSweptAsync(
                await server.SweepAsync("conflicts", new { replicas = "2,3", propagation_rates_per_s = "1|2" }, 2)
            )
        )["id"];
        await using var chromium = await Chromium.StartAsync(server);
        var page = await chromium.OpenAsync("/", width, scheme);

        foreach (
            var link in new[]
            {
                "/",
                "experiments",
                "experiments/conflicts",
                "datasets",
                "datasets/sample-workstation",
                "runs",
                $"runs/{first}",
                $"runs/{failed}",
                "runs/none",
                $"compare?runs={first},{second}",
                "compare",
                "drives",
                "drives/hp-c2247a",
                "experiments/disk-replay",
                "workers",
                "sweeps",
                $"sweeps/{sweep}",
                $"experiments/conflicts?sweep={sweep}",
                "reproductions",
                $"runs?columns=params.threshold_s&sort=params.threshold_s&selected={first}",
            }
        )
        {
            await page.VisitAsync(link);
            await page.ExpectUsableAsync();
        }

        Assert.Empty(chromium.Faults);
    }
}
