namespace StorageLab.Disks.Catalogue;

/// <summary>The drive of Forin and Malan's measurements, of which the paper gives three facts.</summary>
internal static class Maxtor400
{
    private static readonly Geometry Disk = new(
        [new Zone(Cylinders: 1500, SectorsPerTrack: 58, TrackSkew: 6, CylinderSkew: 11)],
        heads: 9,
        rpm: 3600
    );

    public static Drive Drive { get; } =
        new("maxtor-400", "Maxtor, 400 MB (1993, the DosFs paper's drive)", Disk)
        {
            Provenance =
                "From Forin and Malan's text: 400 MB, a little over 1.6 MB/s in long reads, "
                + "and a cache of whole tracks.",
            Approximated =
                "All else is assumed: 3,600 rpm, nine heads, one zone, skews that just cover a switch, "
                + "seeks of 3 ms for one cylinder and 13 ms on average, and no cost for commands or the bus.",
            Mechanics = Mechanics.Estimate(Disk, averageSeekMs: 13, singleCylinderMs: 3),
            Cache = Cache.Typical(Disk),
        };
}
