using System.Text.RegularExpressions;
using Microsoft.Playwright;
using StorageLab.App.Tests.Harness;
using static Microsoft.Playwright.Assertions;

namespace StorageLab.App.Tests.Browser;

[Collection(nameof(Browsing))]
public sealed partial class StudyTests(Server server) : IClassFixture<Server>
{
    private const string Plot = "document.querySelector('.js-plotly-plot')";

    [Fact]
    public async Task A_sweep_from_the_form_is_charted_and_its_view_survives_back_and_another_browser()
    {
        await using var chromium = await Chromium.StartAsync(server);
        var page = await chromium.OpenAsync("experiments/lfs-write-cost");
        await page.GetByLabel("Sweep", new() { Exact = true }).CheckAsync();
        await page.Field("policy").GetByRole(AriaRole.Checkbox, new() { Checked = false }).First.ClickAsync();
        await page.GetByText("Advanced options").ClickAsync();
        foreach (
            var (name, text) in new[]
            {
                ("utilization", "0.5..0.8:4"),
                ("segments", "128"),
                ("blocks_per_segment", "16"),
            }
        )
        {
            await page.Field(name).Locator("input").FillAsync(text);
        }

        await page.GetByLabel("Replications").FillAsync("2");
        await page.Keyboard.PressAsync("Tab");
        await Expect(page.GetByText("8 variants, 16 runs.")).ToBeVisibleAsync();
        await page.Button("Run sweep").ClickAsync();
        await Expect(page.GetByText("16 of 16 runs succeeded")).ToBeVisibleAsync();
        await Expect(page.Locator("tr.best td").First).ToHaveTextAsync("0.5");
        await Expect(page.Locator("polyline")).ToHaveCountAsync(8);
        await Expect(page.Locator(".heatmaplayer image")).ToBeAttachedAsync();
        await Expect(page.Locator(".scatterlayer .errorbar")).ToHaveCountAsync(8);

        await page.GetByLabel("Best is").SelectOptionAsync("max");
        await Expect(page.Locator("tr.best td").First).ToHaveTextAsync("0.8");
        await page.GetByLabel("Log y").CheckAsync();
        await page.WaitForFunctionAsync($"{Plot}.layout.yaxis.type === 'log'");
        await page.Locator(".legendtoggle").First.ClickAsync();
        await Expect(page).ToHaveURLAsync(Hidden());

        var colleague = await chromium.OpenAsync(page.Url);
        await colleague.WaitForFunctionAsync(
            $"{Plot}?.layout.yaxis.type === 'log' && {Plot}.data.map(trace => trace.visible).join() === 'legendonly,true'"
        );
        await page.GoBackAsync();
        await page.WaitForFunctionAsync($"{Plot}.layout.yaxis.type === 'linear' && {Plot}.data[0].visible === true");
        await page.GoBackAsync();
        await Expect(page.GetByLabel("Best is")).ToHaveValueAsync("min");
        Assert.Empty(chromium.Faults);
    }

    [Fact]
    public async Task New_results_do_not_reset_the_zoom()
    {
        // Only the first variant is reused; the others wait behind a sweep that never ends.
        await server.WhenEndedAsync(
            await server.SubmitAsync(
                "conflicts",
                new
                {
                    arrival_rate_per_s = 3,
                    propagation_rates_per_s = 1,
                    replicas = 2,
                }
            )
        );
        var blocker = await server.SweepAsync("conflicts", Server.Endless, 2);
        await server.WhenSweepAsync(blocker, sweep => (int)sweep["progress"]!["running"]! == 2);
        await using var chromium = await Chromium.StartAsync(server);
        var page = await chromium.OpenAsync(
            $"sweeps/{await server.SweepAsync("conflicts", new { arrival_rate_per_s = 3, propagation_rates_per_s = 1, replicas = "2..5" }, 1)}"
        );
        await Expect(page.GetByText("1 of them reused")).ToBeVisibleAsync();
        await page.Locator(".nsewdrag")
            .DragToAsync(
                page.Locator(".nsewdrag"),
                new()
                {
                    SourcePosition = new() { X = 100, Y = 50 },
                    TargetPosition = new() { X = 700, Y = 200 },
                    Force = true,
                }
            );
        await Expect(page.Button("Reset zoom")).ToBeVisibleAsync();
        const string Range = $"{Plot}.layout.xaxis.range.map(end => end.toFixed(5)).join()";
        var zoomed = await page.EvaluateAsync<string>(Range);

        using var cancelled = await server.Http.PostAsync($"api/sweeps/{blocker}/cancel", null, Wait.Token);
        await page.WaitForFunctionAsync($"{Plot}.data[0].y.every(y => y !== null)");
        Assert.Equal(zoomed, await page.EvaluateAsync<string>(Range));
        await page.Button("Reset zoom").ClickAsync();
        await page.WaitForFunctionAsync($"{Plot}.layout.xaxis.range[1] > 5");
        Assert.Empty(chromium.Faults);
    }

    [Fact]
    public async Task Runs_are_tagged_filtered_sorted_archived_and_brought_back()
    {
        var ids = await Task.WhenAll(
            Enumerable
                .Range(9, 3)
                .Select(replicas => server.SubmitAsync("conflicts", new { replicas, propagation_rates_per_s = 1 }))
        );
        await Task.WhenAll(ids.Select(server.WhenEndedAsync));
        await using var chromium = await Chromium.StartAsync(server);
        var page = await chromium.OpenAsync($"runs/{ids[0]}");
        await page.GetByLabel("Tags, with").FillAsync("For Talk");
        await page.Button("Save").ClickAsync();
        await page.Link("for talk").ClickAsync();
        await Expect(page.Locator("td.name")).ToHaveCountAsync(1);

        await page.GetByRole(AriaRole.Searchbox).FillAsync("replicas > 8");
        await page.Keyboard.PressAsync("Enter");
        await Expect(page.Locator("td.name")).ToHaveCountAsync(3);
        await page.GetByText("Columns").ClickAsync();
        await page.GetByLabel("params.replicas").CheckAsync();
        await page.Keyboard.PressAsync("Escape");
        await page.Button("params.replicas").ClickAsync();
        await Expect(page.Locator("[aria-sort=ascending]")).ToBeVisibleAsync();
        await page.VisitAsync(page.Url);
        await Expect(page.Locator("[data-value]")).ToHaveTextAsync(["9", "10", "11"]);

        await page.Locator("td.pick input").First.CheckAsync();
        await page.Button("Archive (1)").ClickAsync();
        await Expect(page.Locator("[data-value]")).ToHaveTextAsync(["10", "11"]);
        await page.Button("Undo").ClickAsync();
        await Expect(page.Locator("[data-value]")).ToHaveTextAsync(["9", "10", "11"]);
        Assert.Empty(chromium.Faults);
    }

    [Fact]
    public async Task A_comparison_judges_against_its_baseline_and_leaves_as_images_and_an_offline_report()
    {
        const string Name = "</script><img src=x>";
        var ids = await Task.WhenAll(
            new[] { (2, 1), (2, 2), (6, 1) }.Select(it =>
                server.SubmitAsync(
                    "conflicts",
                    new
                    {
                        arrival_rate_per_s = 1,
                        propagation_rates_per_s = "1, 2",
                        replicas = it.Item1,
                        seed = it.Item2,
                    },
                    Name
                )
            )
        );
        await Task.WhenAll(ids.Select(server.WhenEndedAsync));
        await using var chromium = await Chromium.StartAsync(server);
        var page = await chromium.OpenAsync($"compare?runs={ids[2]},{ids[1]},{ids[0]}");
        await page.GetByLabel("Baseline").SelectOptionAsync(ids[0]);
        var cells = page.Locator("[data-row=simulated_time_to_conflict_s] td");
        await Expect(cells.Nth(1)).ToContainTextAsync("within the noise");
        await Expect(cells.Nth(0)).ToContainTextAsync("beyond the noise");
        await page.ExpectDrawnAsync("time_to_conflict", "Mean time to conflict (s)");
        await page.GetByLabel("Charts").SelectOptionAsync("apart");
        await page.WaitForFunctionAsync(
            "(ranges => ranges.length === 3 && ranges[0] && new Set(ranges).size === 1)([...document.querySelectorAll('[data-chart=time_to_conflict] .js-plotly-plot')].map(plot => plot.layout?.yaxis.range?.join()))"
        );

        using var folder = new TempFolder();
        async Task<string> SaveAsync(ILocator control)
        {
            var download = await page.RunAndWaitForDownloadAsync(() => control.First.ClickAsync());
            await download.SaveAsAsync(folder.PathOf(download.SuggestedFilename));
            return folder.PathOf(download.SuggestedFilename);
        }

        Assert.StartsWith(
            "<svg",
            await File.ReadAllTextAsync(await SaveAsync(page.Button("SVG")), Wait.Token),
            StringComparison.Ordinal
        );
        Assert.Equal(
            "PNG"u8.ToArray(),
            (await File.ReadAllBytesAsync(await SaveAsync(page.Button("PNG")), Wait.Token))[1..4]
        );
        await page.GetByText("Export").ClickAsync();
        var report = await SaveAsync(page.Link("Report that opens offline"));
        await page.Context.SetOfflineAsync(true);
        await page.GotoAsync(new Uri(report).AbsoluteUri);
        await Expect(page.Locator(".legend").First).ToContainTextAsync("</script>");
        await Expect(page.Locator("img")).ToHaveCountAsync(0);
        Assert.Empty(chromium.Faults);
    }

    [Fact]
    public async Task One_button_runs_the_reproductions()
    {
        await using var own = new Server();
        await own.InitializeAsync();
        await using var chromium = await Chromium.StartAsync(own);
        var page = await chromium.OpenAsync("reproductions");
        await page.Button("Run all").ClickAsync();
        await Expect(page.Locator("[data-verdict]").First).ToHaveTextAsync("agrees");
        await Expect(page.Locator("tbody a")).ToHaveCountAsync(await page.Locator("tbody tr").CountAsync());
        await page.Link("144").ClickAsync();
        await Expect(page.GetByRole(AriaRole.Heading, new() { Level = 1 })).ToContainTextAsync("transfer-rate");
        Assert.Empty(chromium.Faults);
    }

    [GeneratedRegex("hide%3A[0-9a-f]{6}")]
    private static partial Regex Hidden();
}
