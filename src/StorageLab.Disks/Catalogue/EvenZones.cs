namespace StorageLab.Disks.Catalogue;

/// <summary>Stands in for a zone table that is not published.</summary>
internal static class EvenZones
{
    /// <summary>
    /// Creates zones of equal width whose tracks shorten linearly. Every head or cylinder switch costs the same share
    /// of a revolution.
    /// </summary>
    public static Zone[] Create(
        int zoneCount,
        int cylinders,
        double outerSectors,
        double innerSectors,
        double switchRevolutions
    )
    {
        var zones = new Zone[zoneCount];
        for (var index = 0; index < zoneCount; index++)
        {
            var position = (double)index / (zoneCount - 1);
            var sectorsPerTrack = (int)Math.Round(double.Lerp(outerSectors, innerSectors, position));
            var firstCylinder = (long)cylinders * index / zoneCount;
            var endCylinder = (long)cylinders * (index + 1) / zoneCount;
            var skew = Math.Round(sectorsPerTrack * switchRevolutions, 1);
            zones[index] = new Zone((int)(endCylinder - firstCylinder), sectorsPerTrack, skew, skew);
        }

        return zones;
    }
}
