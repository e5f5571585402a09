using StorageLab.Core;

namespace StorageLab.Disks.DiskSim;

/// <summary>Reads a drive's geometry from DiskSim's dm_disk block.</summary>
internal static class DiskSimLayout
{
    public static Geometry Read(ParameterNode model)
    {
        var layout = model["Layout Model"];
        if (layout.Text != "dm_layout_g1")
        {
            throw new InputException(
                $"{layout.Location}: the layout {InputException.Quote(layout.Text)} is not supported; "
                    + "only dm_layout_g1 is."
            );
        }

        // The order of heads in a cylinder changes no time here, and the zones give the number of cylinders.
        layout.MarkUsed("LBN-to-PBN mapping scheme");
        model.MarkUsed("Number of cylinders");

        var scheme = layout.GetInteger("Sparing scheme used");
        var sparing = ReadSparing(layout, scheme);
        var hasSpares = scheme is not (0 or 7);
        var skewUnits = layout.Find("Skew units")?.Text;
        var zones = layout["Zones"].Items.ConvertAll(zone => ReadZone(zone, skewUnits, hasSpares));
        var heads = model.GetInteger("Number of data surfaces");
        var rpm = model["Mechanical Model"]["Rotation speed (in rpms)"].ToNumber();

        var uncut = new Geometry(zones, heads, rpm, sparing: sparing);
        var capacity = (long)Math.Min(uncut.CapacitySectors, model["Block count"].ToNumber());
        return new Geometry(uncut.Zones, heads, rpm, uncut.SectorBytes, sparing, capacity);
    }

    /// <summary>Translates one of DiskSim's numbered sparing schemes.</summary>
    private static Sparing ReadSparing(ParameterNode layout, int scheme)
    {
        var rangeCylinders = layout.GetInteger("Rangesize for sparing", 1);
        var sparing = scheme switch
        {
            0 or 1 => new Sparing(SpareRegion.TracksPerZone),
            2 or 4 or 5 or 6 => new Sparing(SpareRegion.SectorsPerCylinders),
            3 => new Sparing(SpareRegion.SectorsPerTrack),
            8 => new Sparing(SpareRegion.SectorsPerCylinders, rangeCylinders),
            7 or 9 or 10 => new Sparing(SpareRegion.SectorsPerZone),
            _ => throw new InputException($"{layout.Location}: there is no sparing scheme {scheme}."),
        };
        return sparing with { AtFront = scheme is 5 or 6, SlipsMoveOn = scheme is 4 or 6 or 7 or 10 };
    }

    private static Zone ReadZone(ParameterNode zone, string? defaultSkewUnits, bool hasSpares)
    {
        var firstCylinder = zone.GetInteger("First cylinder number");
        var sectorsPerTrack = zone.GetInteger("Blocks per track");
        var skewUnits = zone.Find("Skew units")?.Text ?? defaultSkewUnits;
        var sectorsPerUnit = skewUnits == "revolutions" ? sectorsPerTrack : 1;
        var defectPlaces = ReadPlaces(zone, "defects");
        var spares = zone.GetInteger("Number of spares", 0);
        var lastCylinder = zone.GetInteger("Last cylinder number");
        var trackSkew = sectorsPerUnit * zone.GetNumber("Skew for track switch");
        var cylinderSkew = sectorsPerUnit * zone.GetNumber("Skew for cylinder switch");
        return new Zone(lastCylinder - firstCylinder + 1, sectorsPerTrack, trackSkew, cylinderSkew)
        {
            FirstCylinder = firstCylinder,
            Offset = sectorsPerUnit * zone.GetNumber("Offset of first block"),
            ReservedBlocks = zone.GetInteger("Empty space at zone front", 0),
            Spares = hasSpares ? spares : 0,
            Slips = ReadPlaces(zone, "slips"),
            Defects = PairDefects(defectPlaces, zone.Location),
        };
    }

    private static List<long> ReadPlaces(ParameterNode zone, string key) =>
        zone.Find(key)?.Items.ConvertAll(item => (long)item.ToNumber()) ?? [];

    private static List<Defect> PairDefects(List<long> places, string location)
    {
        if (places.Count % 2 != 0)
        {
            throw new InputException($"{location}: defects come in pairs.");
        }

        return [.. places.Chunk(2).Select(pair => new Defect(pair[0], pair[1]))];
    }
}
