namespace StorageLab.Disks.Catalogue;

/// <summary>Stands in for a zone table that is not published.</summary>
internal static class EvenZones
{
    /// <summary>Zones of equal width whose tracks shorten linearly. Every switch costs the same share of a revolution.</summary>
    public static Zone[] Between(
        int zones,
        int cylinders,
        double outerSectors,
        double innerSectors,
        double switchRevolutions
    ) =>
        [
            .. Enumerable
                .Range(0, zones)
                .Select(zone =>
                {
                    var sectors = (int)Math.Round(double.Lerp(outerSectors, innerSectors, (double)zone / (zones - 1)));
                    var width = (int)(((long)cylinders * (zone + 1) / zones) - ((long)cylinders * zone / zones));
                    var skew = Math.Round(sectors * switchRevolutions, 1);
                    return new Zone(width, sectors, skew, skew);
                }),
        ];
}
