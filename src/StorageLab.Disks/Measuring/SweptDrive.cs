namespace StorageLab.Disks.Measuring;

/// <summary>Builds a drive from the zones that were fitted to a rate sweep.</summary>
public static class SweptDrive
{
    private const int SectorBytes = 512;
    private const double SwitchRevolutions = 0.1;

    /// <summary>
    /// Builds a drive whose zones sustain the fitted rates, and start where the fitted zones do to within half a
    /// cylinder. The first zone reaches back to offset zero.
    /// </summary>
    /// <exception cref="Core.InputException">No drive of this speed has such rates or such a size.</exception>
    public static Drive From(string name, IReadOnlyList<FittedZone> fitted, int heads, double rpm)
    {
        var geometry = new Geometry(BuildZones(fitted, heads, rpm), heads, rpm, SectorBytes);
        var headsAndSpeed = FormattableString.Invariant($"{heads} heads, {rpm} rpm");
        return new Drive(name, name, geometry)
        {
            Provenance = "Its zones' boundaries and sustained rates are fitted to a measured sweep.",
            Approximated =
                $"A sweep shows no geometry: {headsAndSpeed}, switches of a tenth of a revolution "
                + "and a cache that reads a track ahead are assumed. Commands and the bus cost nothing.",
            Cache = Cache.Typical(geometry),
        };
    }

    private static List<Zone> BuildZones(IReadOnlyList<FittedZone> fitted, int heads, double rpm)
    {
        var zones = new List<Zone>();
        var startBytes = 0.0;
        foreach (var zone in fitted)
        {
            var sectorsPerRevolution = zone.Rate * 1e6 / SectorBytes / (rpm / 60);
            var trackLength = Math.Ceiling(sectorsPerRevolution * (1 + SwitchRevolutions));
            var sectorsPerTrack = (int)Math.Min(int.MaxValue, trackLength);

            // The skew makes up for the rounding of the track length, so the sustained rate is met exactly.
            var skewRevolutions = (sectorsPerTrack / sectorsPerRevolution) - 1;
            var skew = Math.Round(sectorsPerTrack * skewRevolutions, 4);

            var cylinderBytes = (double)sectorsPerTrack * heads * SectorBytes;
            var cylinders = (int)Math.Clamp(Math.Round((zone.EndBytes - startBytes) / cylinderBytes), 1, int.MaxValue);
            zones.Add(new Zone(cylinders, sectorsPerTrack, skew, skew));
            startBytes += cylinders * cylinderBytes;
        }

        return zones;
    }
}
