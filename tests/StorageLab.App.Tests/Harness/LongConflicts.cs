namespace StorageLab.App.Tests.Harness;

/// <summary>Parameters with which the experiment "conflicts" keeps a worker busy.</summary>
internal static class LongConflicts
{
    /// <summary>Parameters for some seconds of work, which is long enough to be caught running.</summary>
    public static object Slow { get; } = new
    {
        arrivals = "poisson",
        propagation_rates_per_s = 1000,
        precision_percent = 0.001,
        max_updates = 200_000_000,
    };

    /// <summary>Parameters for a run that outlasts any test.</summary>
    public static object Endless { get; } = new
    {
        arrivals = "poisson",
        propagation_rates_per_s = 1e9,
        max_updates = 1e12,
    };
}
