using Microsoft.AspNetCore.DataProtection;
using MudBlazor.Services;
using StorageLab.App.Api;
using StorageLab.Core.Results;
using StorageLab.Runs;
using StorageLab.Runs.Queue;

namespace StorageLab.App.Hosting;

/// <summary>Puts the web server together and runs it until it is told to stop.</summary>
internal static class Dashboard
{
    // Uploads lift this for themselves.
    private const int MostRequestBytes = 1 << 20;

    public static async Task RunAsync(string urls, DataFolder folder, bool logsJson, QueueOptions queue)
    {
        var addresses = ListenAddresses.Parse(urls);
        await using var app = Build(addresses, folder, logsJson, queue);
        await app.Services.PrepareRunsAsync();
        await addresses.ListenAsync(app);
        foreach (var url in app.Urls)
        {
            Console.WriteLine($"StorageLab is listening on {url}");
        }

        Console.WriteLine($"{folder.Describe()} Press Ctrl+C to stop.");
        if (!addresses.AreLoopback)
        {
            await Console.Error.WriteLineAsync("Warning: there is no sign-in. Anyone who can reach this address can read and add datasets and runs.");
        }

        await app.WaitForShutdownAsync();
    }

    private static WebApplication Build(ListenAddresses addresses, DataFolder folder, bool logsJson, QueueOptions queue)
    {
        // Without this content root and UseStaticWebAssets, assets come back as 200 with an empty body.
        var builder = WebApplication.CreateBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory, ApplicationName = "storagelab" });
        builder.WebHost.UseStaticWebAssets().UseUrls([.. addresses.Urls]).ConfigureKestrel(kestrel => kestrel.Limits.MaxRequestBodySize = MostRequestBytes);
        builder.AddMonitoring(logsJson);

        builder.Services.AddRuns(folder, queue).AddSingleton<ExportRoutes>();
        builder.Services.AddDataProtection().SetApplicationName("storagelab").PersistKeysToFileSystem(new DirectoryInfo(folder.Keys));
        builder.Services.AddRazorComponents().AddInteractiveServerComponents();
        builder.Services.AddMudServices();
        builder.Services.ConfigureHttpJsonOptions(json => Result.Configure(json.SerializerOptions));
        builder.Services.AddProblemDetails();
        builder.Services.AddOpenApi(options => options.AddDocumentTransformer((document, _, _) =>
        {
            (document.Info.Title, document.Info.Version) = ("StorageLab", ProductVersion.Current);
            return Task.CompletedTask;
        }));

        var app = builder.Build();
        app.UseExceptionHandler();
        app.UseMiddleware<SameSiteGuard>(addresses.AreLoopback);
        app.UseStatusCodePagesWithReExecute("/not-found", createScopeForStatusCodePages: true);
        app.UseWhen(context => context.Request.Path.StartsWithSegments("/api"), api => api.UseStatusCodePages());
        app.UseRouting();
        app.UseAntiforgery();
        app.MapStaticAssets();
        app.MapHealthChecks("/healthz");
        app.MapOpenApi();
        app.MapApi();
        app.MapRazorComponents<Components.App>().AddInteractiveServerRenderMode();
        return app;
    }
}
