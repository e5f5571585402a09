namespace StorageLab.Disks.Catalogue;

/// <summary>The drive of Van Meter's measurements, rebuilt from the figures in the paper's text.</summary>
internal static class SeagateSt11200
{
    private const int Cylinders = 1872;
    private const double Rpm = 5411;
    private const double MeanSectorsPerTrack = 73;
    private const double OuterSustainedBytesPerSecond = 3.62e6;

    private static readonly DataSheet Sheet = new(1.05e9, 40.6, 23.2);
    private static readonly Geometry Disk = new(Zones(), heads: 15, Rpm);

    public static Drive Drive { get; } =
        new("st11200", "Seagate ST11200 (1 GB, the paper's drive)", Disk)
        {
            Provenance =
                "From Van Meter's text: 15 heads, 1,872 cylinders, 5,411 rpm, 20 zones, a mean of 73 sectors per track, "
                + "internal rates of 40.6 to 23.2 Mbit/s, and 3.62 MB/s sustained in the outer zone.",
            Approximated =
                "The zone table is approximated: equal zones whose tracks shorten linearly in the ratio of the internal rates, with skews that give "
                + "the published outer rate. That rate is thus an input, and the linear estimate fits better than on the real drive, where it errs by about 8%. "
                + "Seek times of 1.5 ms for one cylinder and 10.5 ms on average are assumed, and so is a cache that reads a track ahead. Commands and the bus cost nothing.",
            DataSheet = Sheet,
            Mechanics = Mechanics.Estimate(Disk, averageSeekMs: 10.5, singleCylinderMs: 1.5),
            Cache = Cache.Typical(Disk),
        };

    private static Zone[] Zones()
    {
        var ratio = Sheet.MaxInternalMbitPerSecond / Sheet.MinInternalMbitPerSecond;
        var inner = 2 * MeanSectorsPerTrack / (1 + ratio);
        var outerRawBytesPerSecond = Math.Round(inner * ratio) * 512 * Rpm / 60;
        return EvenZones.Between(
            20,
            Cylinders,
            inner * ratio,
            inner,
            (outerRawBytesPerSecond / OuterSustainedBytesPerSecond) - 1
        );
    }
}
