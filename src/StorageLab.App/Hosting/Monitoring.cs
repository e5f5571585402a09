using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using StorageLab.Runs;
using StorageLab.Runs.Model;
using StorageLab.Runs.Queue;

namespace StorageLab.App.Hosting;

/// <summary>Logs, the health check and metrics.</summary>
internal static class Monitoring
{
    public static void AddMonitoring(this IHostApplicationBuilder builder, bool logsJson)
    {
        builder
            .Logging.SetMinimumLevel(LogLevel.Warning)
            .AddFilter("Microsoft.AspNetCore.DataProtection", LogLevel.Error)
            .AddFilter("Microsoft.AspNetCore.StaticFiles", LogLevel.Error)
            .AddFilter("Microsoft.Extensions.Hosting.Internal.Host", LogLevel.Critical)
            // EF logs each exception that it throws, and whoever catches it knows better whether it matters.
            .AddFilter("Microsoft.EntityFrameworkCore", LogLevel.Critical);
        if (logsJson)
        {
            builder
                .Logging.AddFilter("StorageLab", LogLevel.Information)
                .AddJsonConsole(console => (console.UseUtcTimestamp, console.TimestampFormat) = (true, "O"));
        }

        builder.Services.AddHealthChecks().AddCheck<StorageCheck>("storage");

        // Nothing leaves the machine unless an operator names a collector.
        if (!string.IsNullOrEmpty(builder.Configuration["OTEL_EXPORTER_OTLP_ENDPOINT"]))
        {
            builder
                .Services.AddOpenTelemetry()
                .ConfigureResource(resource =>
                    resource.AddService("storagelab", serviceVersion: ProductVersion.Current)
                )
                .WithMetrics(metrics =>
                    metrics
                        .AddMeter(RunMetrics.MeterName, "Microsoft.AspNetCore.Hosting", "System.Runtime")
                        .AddOtlpExporter()
                );
        }
    }

    // Whatever it throws counts as unhealthy.
    private sealed class StorageCheck(IDbContextFactory<StorageLabDb> databases, DataFolder folder) : IHealthCheck
    {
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
                await probe.WriteAsync(new byte[4096], cancellationToken);
                await probe.FlushAsync(cancellationToken);
                return HealthCheckResult.Healthy();
            }
            catch (Exception cause) when (Runs.Databases.StorageFault.Of(cause) is not null)
            {
                // One line in the log for each probe, and no stack trace.
                return HealthCheckResult.Unhealthy(cause.GetBaseException().Message);
            }
        }
    }
}
