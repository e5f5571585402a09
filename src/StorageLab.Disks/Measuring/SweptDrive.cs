namespace StorageLab.Disks.Measuring;

public static class SweptDrive
{
    private const int SectorBytes = 512;
    private const double SwitchRevolutions = 0.1;

    /// <summary>A drive whose zones start where the fitted ones do, to within half a cylinder, and sustain their rates. The first reaches back to offset zero.</summary>
    /// <exception cref="Core.InputException">No drive of this speed has such rates or such a size.</exception>
    public static Drive From(string name, IReadOnlyList<FittedZone> fitted, int heads, double rpm)
    {
        var zones = new List<Zone>();
        var bytes = 0.0;
        foreach (var zone in fitted)
        {
            // The skew takes up what rounding the track length leaves, so the sustained rate is met exactly.
            var perRevolution = zone.Rate * 1e6 / SectorBytes / (rpm / 60);
            var sectors = (int)Math.Min(int.MaxValue, Math.Ceiling(perRevolution * (1 + SwitchRevolutions)));
            var skew = Math.Round(sectors * ((sectors / perRevolution) - 1), 4);
            var cylinderBytes = (double)sectors * heads * SectorBytes;
            zones.Add(
                new Zone(
                    (int)Math.Clamp(Math.Round((zone.EndBytes - bytes) / cylinderBytes), 1, int.MaxValue),
                    sectors,
                    skew,
                    skew
                )
            );
            bytes += zones[^1].Cylinders * cylinderBytes;
        }

        var disk = new Geometry(zones, heads, rpm, SectorBytes);
        return new Drive(name, name, disk)
        {
            Provenance = "Its zones' boundaries and sustained rates are fitted to a measured sweep.",
            Approximated = FormattableString.Invariant(
                $"A sweep shows no geometry: {heads} heads, {rpm} rpm, switches of a tenth of a revolution and a cache that reads a track ahead are assumed. Commands and the bus cost nothing."
            ),
            Cache = Cache.Typical(disk),
        };
    }
}
