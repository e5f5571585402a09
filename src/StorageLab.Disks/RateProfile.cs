namespace StorageLab.Disks;

/// <summary>Averages of a disk's transfer rate, and the straight line that stands in for it (Van Meter, section 4). Rates are sustained, in MB/s.</summary>
public sealed class RateProfile(Geometry disk)
{
    public double OuterRate => disk.SustainedRate(0);

    public double InnerRate => disk.SustainedRate(disk.Zones.Count - 1);

    /// <summary>The manufacturer's average: sectors over tracks.</summary>
    public double MeanSectorsPerTrack =>
        (double)disk.CapacitySectors / Enumerable.Range(0, disk.Zones.Count).Sum(disk.DataTracks);

    /// <summary>The length of the track under a block picked at random. Long tracks hold more blocks, so it exceeds the mean.</summary>
    public double BlockWeightedSectorsPerTrack => OverBlocks(zone => disk.Zones[zone].SectorsPerTrack);

    public double BlockWeightedRate => OverBlocks(disk.SustainedRate);

    /// <summary>Capacity over the time to read it all: the harmonic mean, since slow zones take longer.</summary>
    public double WholeDriveRate => 1 / OverBlocks(zone => 1 / disk.SustainedRate(zone));

    /// <summary>The zone of the median block when blocks are ranked by rate: that of the middle block, if rates only fall.</summary>
    public int MedianZone
    {
        get
        {
            var passed = 0L;
            return Enumerable
                .Range(0, disk.Zones.Count)
                .OrderByDescending(disk.SustainedRate)
                .First(zone => (passed += disk.Sectors(zone)) > disk.CapacitySectors / 2);
        }
    }

    /// <summary>The line from the outer zone's rate, at position 0, to the inner zone's, at position 1.</summary>
    public double LinearRate(double position) => OuterRate - ((OuterRate - InnerRate) * position);

    /// <summary>The largest error of a linear estimate, as a share of the true rate, and the zone and block where it lies.</summary>
    public (double Share, int Zone, long Block) LargestError(Func<double, double> rateAtPosition) =>
        Enumerable
            .Range(0, disk.Zones.Count)
            // Within a zone the true rate is constant and the estimate straight, so the error peaks at an edge.
            .SelectMany(zone =>
                new[] { (Zone: zone, Block: disk.FirstBlock(zone)), (Zone: zone, Block: disk.FirstBlock(zone + 1) - 1) }
            )
            .Select(edge =>
                (
                    Share: Math.Abs(
                        (rateAtPosition((double)edge.Block / disk.CapacitySectors) / disk.SustainedRate(edge.Zone)) - 1
                    ),
                    edge.Zone,
                    edge.Block
                )
            )
            .MaxBy(error => error.Share);

    private double OverBlocks(Func<int, double> value) =>
        Enumerable.Range(0, disk.Zones.Count).Sum(zone => value(zone) * disk.Sectors(zone)) / disk.CapacitySectors;
}
