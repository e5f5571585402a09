using Hangfire;
using Microsoft.AspNetCore.DataProtection;
using MudBlazor.Services;
using StorageLab.App.Access;
using StorageLab.App.Api;
using StorageLab.Core.Results;
using StorageLab.Runs;
using StorageLab.Runs.Accounts;
using StorageLab.Runs.Queue;

namespace StorageLab.App.Hosting;

/// <summary>Puts the web server together and runs it until it is told to stop.</summary>
internal static class Dashboard
{
    // Uploads lift this for themselves.
    private const int MaxRequestBytes = 1 << 20;

    // Pages and routes block on the database, and a reply from PostgreSQL can need a free thread itself. The pool starts threads as needed up to this, and only slowly beyond.
    private const int ReadyThreads = 1000;

    public static async Task RunAsync(
        ListenAddresses addresses,
        AccessOptions access,
        DataFolder folder,
        bool logsJson,
        QueueOptions queue
    )
    {
        ThreadPool.SetMinThreads(ReadyThreads, 1);
        var migrating = RunServices.MigrateAsync(folder);
        await using var app = Build(addresses, access, folder, logsJson, queue);
        await migrating;
        await app.Services.PrepareDatasetsAsync();
        var setup = access.NeedsSignIn ? app.Services.GetRequiredService<Invitations>().Setup() : null;
        await addresses.ListenAsync(app);
        foreach (var url in app.Urls)
        {
            Console.WriteLine($"StorageLab is listening on {url}");
        }

        Console.WriteLine($"{folder.Describe()} Press Ctrl+C to stop.");
        var site = access.PublicUrl
            ?? new Uri(
                app.Urls.First()
                    .Replace("0.0.0.0", "localhost", StringComparison.Ordinal)
                    .Replace("[::]", "localhost", StringComparison.Ordinal)
            );
        if (setup is not null)
        {
            Console.WriteLine($"Make the first administrator at {new Uri(site, Links.Join(setup)).AbsoluteUri}");
        }

        if (site.Scheme == Uri.UriSchemeHttp && !(access.PublicUrl?.IsLoopback ?? addresses.AreLoopback))
        {
            await Console.Error.WriteLineAsync(
                "Warning: over http, passwords and data cross the network unencrypted. Put a proxy with https in front, and name its address with --public-url."
            );
        }

        await app.UntilStoppedAsync();
    }

    private static WebApplication Build(
        ListenAddresses addresses,
        AccessOptions access,
        DataFolder folder,
        bool logsJson,
        QueueOptions queue
    )
    {
        // Without this content root and UseStaticWebAssets, assets come back as 200 with an empty body.
        var builder = WebApplication.CreateBuilder(
            new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory, ApplicationName = "storagelab" }
        );
        builder
            .WebHost.UseStaticWebAssets()
            .UseUrls([.. addresses.Urls])
            .ConfigureKestrel(kestrel => kestrel.Limits.MaxRequestBodySize = MaxRequestBytes);
        builder.AddMonitoring(logsJson);

        builder.Services.AddRuns(folder, queue).AddScoped<ExportRoutes>().AddAccess(access, folder);
        builder
            .Services.AddDataProtection()
            .SetApplicationName("storagelab")
            .PersistKeysToFileSystem(new DirectoryInfo(folder.Keys));
        builder.Services.AddRazorComponents().AddInteractiveServerComponents();
        builder.Services.AddMudServices().AddQuickShutdown();
        builder.Services.ConfigureHttpJsonOptions(json => Result.Configure(json.SerializerOptions));
        builder.Services.AddProblemDetails().AddExceptionHandler<StorageFaultHandler>();
        builder.Services.AddOpenApi(options =>
            options.AddDocumentTransformer(
                (document, _, _) =>
                {
                    (document.Info.Title, document.Info.Version) = ("StorageLab", ProductVersion.Current);
                    return Task.CompletedTask;
                }
            )
        );

        var app = builder.Build();
        app.UseExceptionHandler();
        app.UseSiteAddress(access);
        app.UseStatusCodePagesWithReExecute("/not-found", createScopeForStatusCodePages: true);
        app.UseWhen(context => context.Request.IsForApi(), api => api.UseStatusCodePages());
        app.UseRouting();
        app.UseAccess();

        // These two are answered by the routing itself, to anyone.
        app.MapStaticAssets().ShortCircuit();
        app.MapHealthChecks("/healthz").ShortCircuit();
        app.MapOpenApi();
        app.MapApi();

        // Read-only, since the Runs table is the truth and a job changed here would come back.
        app.MapHangfireDashboard(
                $"/{Links.Hangfire}",
                new DashboardOptions
                {
                    Authorization = [],
                    AppPath = null,
                    DisplayStorageConnectionString = false,
                    IsReadOnlyFunc = _ => true,
                }
            )
            .RequireRole(Role.Administrator);
        app.MapRazorComponents<Components.App>().AddInteractiveServerRenderMode();
        return app;
    }
}
