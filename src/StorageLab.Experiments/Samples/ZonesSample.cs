namespace StorageLab.Experiments.Samples;

/// <summary>A zone table, which also serves users as a template for their own.</summary>
internal static class ZonesSample
{
    private const int Zones = 12;
    private const int Heads = 4;
    private const int Rpm = 7200;

    public static Sample Sample { get; } =
        new(
            "sample-zones",
            "Synthetic: the zone table of an imaginary drive with twelve zones. "
                + "Download it as a template for your own.",
            "cylinders,sectors_per_track,track_skew,cylinder_skew,heads,rpm",
            GenerateRows
        );

    private static IEnumerable<FormattableString> GenerateRows()
    {
        for (var zone = 0; zone < Zones; zone++)
        {
            var cylinders = 6000 - (250 * zone);
            var sectorsPerTrack = 900 - (25 * zone) - (zone * zone);
            var trackSkew = sectorsPerTrack / 10;
            var cylinderSkew = sectorsPerTrack / 7;
            yield return $"{cylinders},{sectorsPerTrack},{trackSkew},{cylinderSkew},{Heads},{Rpm}";
        }
    }
}
