namespace StorageLab.Experiments.Samples;

internal static class ZonesSample
{
    public static Sample Sample { get; } =
        new(
            "sample-zones",
            "Synthetic: the zone table of an imaginary drive with twelve zones. Download it as a template for your own.",
            "cylinders,sectors_per_track,track_skew,cylinder_skew,heads,rpm",
            () =>
                Enumerable
                    .Range(0, 12)
                    .Select(
                        FormattableString (zone) =>
                        {
                            var sectors = 900 - (25 * zone) - (zone * zone);
                            return $"{6000 - (250 * zone)},{sectors},{sectors / 10},{sectors / 7},4,7200";
                        }
                    )
        );
}
