namespace StorageLab.Disks;

/// <summary>
/// Averages of a disk's transfer rate, and the straight line that approximates the rate (Van Meter, section 4). All
/// rates are sustained rates, in MB/s.
/// </summary>
public sealed class RateProfile(Geometry disk)
{
    public double OuterRate => disk.SustainedRate(0);

    public double InnerRate => disk.SustainedRate(disk.Zones.Count - 1);

    /// <summary>The average that manufacturers give: the number of sectors divided by the number of tracks.</summary>
    public double MeanSectorsPerTrack => (double)disk.CapacitySectors / ZoneIndexes.Sum(disk.DataTracks);

    /// <summary>
    /// The expected length of the track under a block picked at random. Long tracks hold more blocks, so this exceeds
    /// <see cref="MeanSectorsPerTrack"/>.
    /// </summary>
    public double BlockWeightedSectorsPerTrack => AverageOverBlocks(zone => disk.Zones[zone].SectorsPerTrack);

    public double BlockWeightedRate => AverageOverBlocks(disk.SustainedRate);

    /// <summary>
    /// The capacity divided by the time to read all of it. This is the harmonic mean, since slow zones take longer.
    /// </summary>
    public double WholeDriveRate => 1 / AverageOverBlocks(zone => 1 / disk.SustainedRate(zone));

    /// <summary>
    /// The zone of the median block when blocks are ranked by rate. If the rate only falls, it is the zone of the
    /// middle block.
    /// </summary>
    public int MedianZone
    {
        get
        {
            var fastestFirst = ZoneIndexes.OrderByDescending(disk.SustainedRate).ToList();
            var rank = 0;
            var blocksSoFar = disk.Sectors(fastestFirst[0]);
            while (blocksSoFar <= disk.CapacitySectors / 2)
            {
                rank++;
                blocksSoFar += disk.Sectors(fastestFirst[rank]);
            }

            return fastestFirst[rank];
        }
    }

    private IEnumerable<int> ZoneIndexes => Enumerable.Range(0, disk.Zones.Count);

    /// <summary>Interpolates from the outer zone's rate, at position 0, to the inner zone's, at position 1.</summary>
    public double LinearRate(double position) => OuterRate - ((OuterRate - InnerRate) * position);

    /// <summary>
    /// Finds the largest error of a linear estimate, as a share of the true rate, and the zone and block where it lies.
    /// </summary>
    public (double Share, int Zone, long Block) LargestError(Func<double, double> rateAtPosition)
    {
        // Within a zone the true rate is constant and the estimate is straight, so the error peaks at an edge.
        var errors = new List<(double Share, int Zone, long Block)>();
        foreach (var zone in ZoneIndexes)
        {
            long[] edges = [disk.FirstBlock(zone), disk.FirstBlock(zone + 1) - 1];
            foreach (var block in edges)
            {
                var estimate = rateAtPosition((double)block / disk.CapacitySectors);
                var share = Math.Abs((estimate / disk.SustainedRate(zone)) - 1);
                errors.Add((share, zone, block));
            }
        }

        return errors.MaxBy(error => error.Share);
    }

    private double AverageOverBlocks(Func<int, double> valueOfZone) =>
        ZoneIndexes.Sum(zone => valueOfZone(zone) * disk.Sectors(zone)) / disk.CapacitySectors;
}
