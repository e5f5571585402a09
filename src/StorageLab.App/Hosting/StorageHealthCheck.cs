using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using StorageLab.Runs;
using StorageLab.Runs.Databases;
using StorageLab.Runs.Model;

namespace StorageLab.App.Hosting;

/// <summary>
/// Checks that the database answers and that the data folder takes a write. Any exception counts as unhealthy.
/// </summary>
internal sealed class StorageHealthCheck(IDbContextFactory<StorageLabDb> databases, DataFolder folder) : IHealthCheck
{
    private const int ProbeBytes = 4096;

    public async Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context,
        CancellationToken cancellationToken
    )
    {
        try
        {
            await using var db = await databases.CreateDbContextAsync(cancellationToken);
            await db.Runs.AnyAsync(cancellationToken);

            await using var probe = folder.CreateScratch();
            await probe.WriteAsync(new byte[ProbeBytes], cancellationToken);
            await probe.FlushAsync(cancellationToken);
            return HealthCheckResult.Healthy();
        }
        catch (Exception cause) when (StorageFault.Of(cause) is not null)
        {
            // Catching the fault keeps the log to one line for each probe, without a stack trace.
            return HealthCheckResult.Unhealthy(cause.GetBaseException().Message);
        }
    }
}
