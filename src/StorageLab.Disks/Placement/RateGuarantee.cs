using StorageLab.Disks.Simulation;

namespace StorageLab.Disks.Placement;

/// <summary>The rates, in MB/s, that a drive can promise for reads from <paramref name="firstBlock"/> up to, but not including, <paramref name="endBlock"/> (Van Meter, section 6.2).</summary>
public sealed class RateGuarantee(Drive drive, long firstBlock, long endBlock)
{
    private const int PlacesPerZone = 2000;

    private readonly Geometry disk = drive.Geometry;

    public double SlowestZone => Zones.Min(zone => disk.SustainedRate(zone.Index));

    private IEnumerable<(int Index, long First, long End)> Zones =>
        Enumerable
            .Range(0, disk.Zones.Count)
            .Select(zone =>
                (
                    Index: zone,
                    First: Math.Max(firstBlock, disk.FirstBlock(zone)),
                    End: Math.Min(endBlock, disk.FirstBlock(zone + 1))
                )
            )
            .Where(zone => zone.First < zone.End);

    /// <summary>For one stream of requests of this size, each sent as the last ends. It is served for some hundred tracks of each zone, so commands, the bus and read-ahead count.</summary>
    public double Sequential(long sectors)
    {
        sectors = Math.Min(sectors, endBlock - firstBlock);
        return Zones
            .Select(zone =>
            {
                var requests = Math.Clamp(
                    Math.Min(zone.End - zone.First, 300L * disk.Zones[zone.Index].SectorsPerTrack) / sectors,
                    1,
                    10_000
                );
                var simulated = new Disk(drive);
                var first = Math.Max(firstBlock, zone.End - (requests * sectors));
                var service = simulated.Serve(first, sectors, isWrite: false, 0);
                var startMs = service.SeekMs + service.RotationMs;
                for (var request = 1; request < requests; request++)
                {
                    service = simulated.Serve(first + (request * sectors), sectors, isWrite: false, service.EndMs);
                }

                return requests * sectors * disk.SectorBytes / (service.EndMs - startMs) / 1e3;
            })
            .Append(SlowestZone)
            .Min();
    }

    /// <summary>
    /// For requests of this size anywhere in the range: each pays the longest seek within it, a whole revolution, and the slowest transfer. That is found by serving
    /// the request at many places of each zone, so a slipped or remapped track between them can be missed.
    /// </summary>
    public double Scattered(long sectors)
    {
        sectors = Math.Min(sectors, endBlock - firstBlock);
        var mechanics = drive.Mechanics! with { ZeroLatencyReads = false };
        var simulated = new Disk(drive with { Cache = new(), Mechanics = mechanics });
        var nowMs = 0.0;
        var slowestMs = 0.0;
        var places = Math.Clamp(
            1_000_000 * disk.Zones[^1].SectorsPerTrack / sectors / disk.Zones.Count,
            2,
            PlacesPerZone
        );
        foreach (var zone in Zones)
        {
            for (var place = 0; place <= places; place++)
            {
                var service = simulated.Serve(
                    Math.Min(endBlock - sectors, zone.First + ((zone.End - zone.First) * place / places)),
                    sectors,
                    isWrite: false,
                    nowMs
                );
                (nowMs, slowestMs) = (
                    service.EndMs,
                    Math.Max(slowestMs, service.EndMs - service.StartMs - service.SeekMs - service.RotationMs)
                );
            }
        }

        var seekMs = mechanics
            .Seek.Table(Math.Abs(disk.Locate(endBlock - 1).Cylinder - disk.Locate(firstBlock).Cylinder) + 1)
            .Append(mechanics.HeadSwitchMs)
            .Max();
        return sectors * disk.SectorBytes / (seekMs + disk.RevolutionMs + slowestMs) / 1e3;
    }
}
