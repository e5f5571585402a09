namespace StorageLab.App.Hosting;

/// <summary>Runs are handed back as soon as the signal comes. An upload, or a page that is being closed, then gets a few seconds and no more.</summary>
internal static class Shutdown
{
    public static void AddQuickShutdown(this IServiceCollection services) =>
        services.Configure<HostOptions>(host =>
            (host.ShutdownTimeout, host.ServicesStopConcurrently) = (TimeSpan.FromSeconds(5), true)
        );

    public static async Task UntilStoppedAsync(this IHost host)
    {
        try
        {
            await host.WaitForShutdownAsync();
        }
        catch (Exception cause)
            when (cause is OperationCanceledException
                || (cause as AggregateException)?.InnerExceptions.All(inner => inner is OperationCanceledException)
                    == true
            )
        {
            // Hangfire throws if the time is up. Leases cover whatever it was still doing.
        }
    }
}
