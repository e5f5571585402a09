using System.Collections.Concurrent;
using Microsoft.Playwright;

namespace StorageLab.App.Tests.Harness;

/// <summary>The system's Chromium, pointed at one server.</summary>
internal sealed class Chromium(IPlaywright playwright, IBrowser browser, Server server, string site) : IAsyncDisposable
{
    private const int DesktopWidth = 1360;
    private const int WindowHeight = 900;

    private static readonly string[] Flags =
    [
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--renderer-process-limit=2",
        "--disable-site-isolation-trials",
    ];

    private readonly ConcurrentQueue<string> pageErrors = new();

    /// <summary>Every script error, every request to another host, and all that the server has logged.</summary>
    public IEnumerable<string> Errors => pageErrors.Concat(server.Log);

    private static float TimeoutMs => (float)Wait.Patience.TotalMilliseconds;

    /// <summary>Starts the browser. Give <paramref name="site"/> if it reaches the server through a proxy.</summary>
    public static async Task<Chromium> StartAsync(Server server, string? site = null)
    {
        var path = Prerequisites.Program("chromium", "chromium-browser", "google-chrome");
        Assertions.SetDefaultExpectTimeout(TimeoutMs);
        var playwright = await Playwright.CreateAsync();
        var browser = await playwright.Chromium.LaunchAsync(new() { ExecutablePath = path, Args = Flags });
        return new Chromium(playwright, browser, server, site ?? server.Url);
    }

    /// <summary>Opens a link in a new page, and waits until that is interactive.</summary>
    public async Task<IPage> OpenAsync(string link, int width = DesktopWidth, ColorScheme scheme = ColorScheme.Light)
    {
        var page = await NewPageAsync(width, scheme);
        await page.VisitAsync(link);
        return page;
    }

    /// <summary>Opens a blank page in a new context, which shares no cookies or storage with the others.</summary>
    public async Task<IPage> NewPageAsync(int width = DesktopWidth, ColorScheme scheme = ColorScheme.Light)
    {
        var options = new BrowserNewContextOptions
        {
            BaseURL = site,
            ViewportSize = new() { Width = width, Height = WindowHeight },
            ColorScheme = scheme,
            ReducedMotion = ReducedMotion.Reduce,
        };
        var context = await browser.NewContextAsync(options);
        context.Request += (_, request) => CheckDestination(request.Url);
        context.WebError += (_, error) => pageErrors.Enqueue(error.Error);
        context.SetDefaultTimeout(TimeoutMs);
        return await context.NewPageAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await browser.DisposeAsync();
        playwright.Dispose();
    }

    private void CheckDestination(string url)
    {
        var isOnSite = url.StartsWith(site, StringComparison.Ordinal);
        var isLocal = url.Split(':')[0] is "file" or "blob";
        if (!isOnSite && !isLocal)
        {
            pageErrors.Enqueue($"A request left for {url}");
        }
    }
}
