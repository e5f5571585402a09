using StorageLab.Runs;
using StorageLab.Runs.Queue;

namespace StorageLab.App.Hosting;

/// <summary>Runs the queue's workers, without the dashboard, until told to stop.</summary>
internal static class WorkerHost
{
    public static async Task RunAsync(ListenAddresses? health, DataFolder folder, bool logsJson, QueueOptions queue)
    {
        void Configure(IHostApplicationBuilder builder)
        {
            builder.AddMonitoring(logsJson);
            builder.Services.AddRuns(folder, queue).AddQuickShutdown();
        }

        // It is no error, since the dashboard may be starting at this moment.
        if (!File.Exists(folder.Postgres is null ? folder.Database : folder.Mark))
        {
            Cli.Terminal.Warn([
                $"No dashboard has used {folder.Root} yet. If one is running, give this worker its --data.",
            ]);
        }

        using var host = health is null ? Silent(Configure) : Answering(health, Configure);
        await host.Services.PrepareRunsAsync();
        await (health?.ListenAsync(host) ?? host.StartAsync());
        Console.WriteLine($"StorageLab is working on the queue. {folder.Describe()} Press Ctrl+C to stop.");
        await host.UntilStoppedAsync();
    }

    private static IHost Silent(Action<IHostApplicationBuilder> configure)
    {
        var builder = Host.CreateApplicationBuilder(
            new HostApplicationBuilderSettings { ContentRootPath = AppContext.BaseDirectory }
        );
        configure(builder);
        return builder.Build();
    }

    private static WebApplication Answering(ListenAddresses addresses, Action<IHostApplicationBuilder> configure)
    {
        var builder = WebApplication.CreateSlimBuilder(
            new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory }
        );
        builder.WebHost.UseUrls([.. addresses.Urls]);
        configure(builder);
        var app = builder.Build();
        app.MapHealthChecks("/healthz");
        return app;
    }
}
