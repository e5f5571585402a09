namespace StorageLab.Disks.Catalogue;

/// <summary>The drive of the range-write paper's simulations, with the figures published with DiskSim.</summary>
internal static class HpC2247A
{
    private const int Cylinders = 2051;

    // From this distance on, the seek time grows linearly, and no longer with the square root of the distance.
    private const int SeekBend = 300;

    private static readonly double[] FirstSeeksMs = [2.89, 3.68, 3.81, 3.98, 4.27, 4.65, 4.52, 4.65, 4.82, 4.99];

    // Each zone starts with its cylinders, sectors per track, track skew and cylinder skew.
    private static readonly Zone[] Zones =
    [
        new(559, 96, 14, 32)
        {
            ReservedBlocks = 1632,
            Spares = 325,
            Slips = [468, 526, 1204, 1861, 2447, 2680, 3098, 3683, 4880, 4919, 6952, 7095],
        },
        new(202, 92, 13, 30)
        {
            Offset = 14,
            Spares = 130,
            Slips = [231, 868, 1125, 1458, 1479, 1492],
        },
        new(141, 88, 13, 29)
        {
            Offset = 73,
            Spares = 65,
            Slips = [585, 996, 1401, 1810],
        },
        new(150, 84, 12, 28)
        {
            Offset = 80,
            Spares = 78,
            Slips = [582, 595, 699],
        },
        new(142, 80, 12, 27)
        {
            Offset = 52,
            Spares = 52,
            Slips = [569, 1098, 1518],
        },
        new(326, 72, 11, 24) { Spares = 104, Slips = [693, 1489, 3102, 3115] },
        new(274, 64, 10, 22)
        {
            Offset = 32,
            Spares = 78,
            Slips = [1980, 1993, 3505],
        },
        new(257, 56, 9, 19)
        {
            Offset = 30,
            Spares = 65,
            Slips = [1512, 2506, 3320],
        },
    ];

    public static Drive Drive { get; } =
        new("hp-c2247a", "HP C2247A (1 GB, 1990s)", new Geometry(Zones, heads: 13, rpm: 5400))
        {
            Provenance =
                "Its layout, seek times, overheads and cache were measured on a real drive and published with DiskSim. "
                + "None is approximated.",
            Mechanics = new(
                SeekCurve.FromFormula(Cylinders, SeekMs, SeekBend - 1, SeekBend),
                HeadSwitchMs: 0.89,
                WriteSettleMs: 0.65
            ),
            Controller = new()
            {
                ReadHit = new(0.95343, 0.95343),
                ReadMiss = new(0.55821, 0.55821),
                WriteHit = new(0.64244, 0.64244),
                WriteMiss = new(0.64244, 0.64244),
                BusReadSectorMs = 0.1701,
                BusWriteSectorMs = 0.18686,
                DataPreparationMs = 0.02519,
                ReconnectMs = 0.16249,
                ReadWatermark = 0.75,
                StreamsWrites = true,
                WriteSeekDelayMs = 0.25,

                // After a write command the drive lets go of the bus, stays away, and takes it again.
                WriteDataDelayMs = 0.04551 + 0.42885 + 0.16249,
                ReadCompletionMs = 0.05665,
                WriteCompletionMs = 0.05045,
            },
            Cache = new()
            {
                Segments = 2,
                SegmentSectors = 256,
                SeparateWriteSegment = true,
                ReadAhead = ReadAheadLimit.SegmentFull,
                MaxReadAheadSectors = 128,
                ReadAheadOverRequested = true,
                ReadAheadOnHit = true,
            },
        };

    private static double SeekMs(long distance)
    {
        if (distance <= FirstSeeksMs.Length)
        {
            return FirstSeeksMs[distance - 1];
        }

        return distance < SeekBend ? 3.81 + (0.33 * Math.Sqrt(distance)) : 7.75 + (0.0059 * distance);
    }
}
