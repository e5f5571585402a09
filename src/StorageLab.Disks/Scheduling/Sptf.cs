using StorageLab.Disks.Simulation;

namespace StorageLab.Disks.Scheduling;

/// <summary>
/// Shortest positioning time first (SPTF), also known as shortest access time first. It asks the drive's model when
/// each request's first sector would be reached, so it counts both seek and rotation.
/// </summary>
public record Sptf : Scheduler
{
    public override string Id => "sptf";

    public override string Name => "Shortest positioning time first";

    public override string Description =>
        "The request whose first sector can be reached soonest, by seek and rotation; cached reads first.";

    private protected override int Order => 3;

    /// <summary>The positioning time that is forgiven for each unit of time waited.</summary>
    private protected virtual double Weight => 0;

    private protected override int Pick(ReadOnlySpan<Pending> waiting, Disk disk, double nowMs)
    {
        var forecast = disk.Forecast(nowMs);
        var weight = Weight;
        var best = 0;
        var minCost = double.MaxValue;
        for (var index = 0; index < waiting.Length; index++)
        {
            ref readonly var pending = ref waiting[index];
            ref readonly var request = ref pending.Request;
            var reachedAtMs = forecast.FirstSectorAtMs(request.Block, pending.Place, request.Sectors, request.IsWrite);

            // Charging for a late arrival ranks the requests as a credit for waiting would.
            var cost = reachedAtMs + (weight * request.ArrivalMs);
            if (cost < minCost)
            {
                best = index;
                minCost = cost;
            }
        }

        return best;
    }
}
