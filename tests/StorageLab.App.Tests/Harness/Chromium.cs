using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using Deque.AxeCore.Playwright;
using Microsoft.Playwright;

namespace StorageLab.App.Tests.Harness;

/// <summary>The system's Chromium, pointed at one server. It keeps every script error and every request to another host.</summary>
internal sealed class Chromium(IPlaywright playwright, IBrowser browser, Server server, string site) : IAsyncDisposable
{
    private readonly ConcurrentQueue<string> faults = new();

    public IEnumerable<string> Faults => faults.Concat(server.Complaints);

    public static async Task<Chromium> StartAsync(Server server, string? site = null)
    {
        var path = Prerequisites.Program("chromium", "chromium-browser", "google-chrome");
        Assertions.SetDefaultExpectTimeout((float)Wait.Patience.TotalMilliseconds);
        var playwright = await Playwright.CreateAsync();
        var browser = await playwright.Chromium.LaunchAsync(
            new()
            {
                ExecutablePath = path,
                Args =
                [
                    "--disable-gpu",
                    "--disable-quic",
                    "--no-first-run",
                    "--disable-background-networking",
                    "--disable-component-update",
                    "--disable-sync",
                    "--renderer-process-limit=2",
                    "--disable-site-isolation-trials",
                ],
            }
        );
        return new Chromium(playwright, browser, server, site ?? server.Url);
    }

    /// <summary>Opens a page in a new context, which shares no cookies or storage with the others.</summary>
    public async Task<IPage> OpenAsync(string link, int width = 1360, ColorScheme scheme = ColorScheme.Light)
    {
        var page = await NewPageAsync(width, scheme);
        await page.VisitAsync(link);
        return page;
    }

    public async Task<IPage> NewPageAsync(int width = 1360, ColorScheme scheme = ColorScheme.Light)
    {
        var context = await browser.NewContextAsync(
            new()
            {
                BaseURL = site,
                ViewportSize = new() { Width = width, Height = 900 },
                ColorScheme = scheme,
                ReducedMotion = ReducedMotion.Reduce,
            }
        );
        context.Request += (_, request) =>
            Note(
                request.Url.StartsWith(site, StringComparison.Ordinal) || request.Url.Split(':')[0] is "file" or "blob"
                    ? null
                    : $"A request left for {request.Url}"
            );
        context.WebError += (_, error) => Note(error.Error);
        context.SetDefaultTimeout((float)Wait.Patience.TotalMilliseconds);
        return await context.NewPageAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await browser.DisposeAsync();
        playwright.Dispose();
    }

    private void Note(string? fault)
    {
        if (fault is not null)
        {
            faults.Enqueue(fault);
        }
    }
}

internal static class PageSteps
{
    public static async Task VisitAsync(this IPage page, string link)
    {
        await page.GotoAsync(link);
        await page.WaitForSelectorAsync("[data-interactive=true]");
    }

    public static ILocator Button(this IPage page, string name) =>
        page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    public static ILocator Link(this IPage page, string name) =>
        page.GetByRole(AriaRole.Link, new() { Name = name, Exact = true });

    public static ILocator Field(this IPage page, string name) => page.Locator($"[data-parameter={name}]");

    public static ILocator Chart(this IPage page, string name) => page.Locator($"[data-chart={name}]");

    /// <summary>Waits until Plotly has drawn a line of some length, and the axis title.</summary>
    public static async Task ExpectDrawnAsync(this IPage page, string chart, string yTitle)
    {
        await Assertions
            .Expect(page.Chart(chart).Locator(".scatterlayer path.js-line").First)
            .ToHaveAttributeAsync("d", new Regex("^M.{10,}"));
        await Assertions.Expect(page.Chart(chart).Locator(".g-ytitle")).ToHaveTextAsync(yTitle);
    }

    /// <summary>Waits until the page is drawn, and checks that it fits its window and has no serious fault of accessibility.</summary>
    public static async Task ExpectUsableAsync(this IPage page)
    {
        await Assertions.Expect(page.Locator(".plot:not(:has(.main-svg))")).ToHaveCountAsync(0);
        await page.WaitForFunctionAsync("document.getAnimations().length === 0");
        var serious = (await page.RunAxe())
            .Violations.Where(violation => violation.Impact is "serious" or "critical")
            .ToList();
        Assert.True(
            serious.Count == 0,
            $"{page.Url}: {string.Join('\n', serious.Select(violation => $"{violation.Id} {violation.Nodes[0].Html}"))}"
        );
        Assert.True(
            await page.EvaluateAsync<int>("document.documentElement.scrollWidth") <= page.ViewportSize!.Width,
            $"{page.Url} is wider than the window."
        );
    }

    public static Task UploadAsync(this ILocator within, string name, string text) =>
        within
            .Locator("input[type=file]:enabled")
            .SetInputFilesAsync(
                new FilePayload
                {
                    Name = name,
                    MimeType = "text/csv",
                    Buffer = System.Text.Encoding.UTF8.GetBytes(text),
                }
            );
}
