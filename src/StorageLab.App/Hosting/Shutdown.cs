namespace StorageLab.App.Hosting;

/// <summary>
/// Makes a host stop quickly. Runs are handed back as soon as the signal comes. An upload, or a page that is being
/// closed, then gets a few seconds and no more.
/// </summary>
internal static class Shutdown
{
    private static readonly TimeSpan GracePeriod = TimeSpan.FromSeconds(5);

    public static void AddQuickShutdown(this IServiceCollection services) =>
        services.Configure<HostOptions>(host =>
        {
            host.ShutdownTimeout = GracePeriod;
            host.ServicesStopConcurrently = true;
        });

    public static async Task WaitUntilStoppedAsync(this IHost host)
    {
        try
        {
            await host.WaitForShutdownAsync();
        }
        catch (Exception cause) when (IsCancellation(cause))
        {
            // Hangfire throws if the time is up. Leases cover whatever it was still doing.
        }
    }

    private static bool IsCancellation(Exception cause)
    {
        if (cause is AggregateException aggregate)
        {
            return aggregate.InnerExceptions.All(inner => inner is OperationCanceledException);
        }

        return cause is OperationCanceledException;
    }
}
