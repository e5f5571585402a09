using StorageLab.Core;
using StorageLab.Core.Text;

namespace StorageLab.Disks.Measuring;

/// <summary>
/// Finds zones and skews in a table of blocks and their cylinder, head and sector, as a SCSI drive's address
/// translation gives it (Van Meter, section 3). Each figure of a zone is the commonest among its tracks, so spares and
/// remapped sectors do not disturb it.
/// </summary>
public sealed class AddressTable
{
    public const string FormatId = "address-table";

    private const double MinListedShare = 0.9;

    // A column may have any of the titles in its row. Messages use the first.
    private static readonly string[][] ColumnTitles =
    [
        ["block", "lba", "lbn", "logicalblock"],
        ["cylinder", "cyl"],
        ["head", "surface"],
        ["sector", "sec"],
    ];

    private readonly SpareRegion spareRegion;

    /// <exception cref="InputException">
    /// A line is wrong, or no track is listed from its first block to its last.
    /// </exception>
    public AddressTable(FileHead head, Action<double>? progress = null)
    {
        var addresses = ReadAddresses(head, progress);
        var tracks = ListedTrack.Collect(addresses);
        var listedZones = ListedZone.Collect(tracks.Where(track => track.IsWhole));
        if (listedZones.Count is 0 or > ZoneTable.MaxZones)
        {
            throw new InputException(
                $"{InputException.Quote(head.File.Name)} shows no zones. "
                    + "It must list the last block of some tracks and the first of the next, several tracks in a row."
            );
        }

        Heads = tracks.Max(track => track.Head) - tracks.Min(track => track.Head) + 1;
        var sectorOrigin = Math.Min(1, addresses.Min(address => address.Sector));
        var zones = listedZones.ConvertAll(zone => zone.MeasureTracks(sectorOrigin));
        spareRegion = zones.Exists(zone => zone.Spares > 0) ? SpareRegion.SectorsPerTrack : SpareRegion.SectorsPerZone;

        var blocks = tracks.Max(track => track.LastBlock) + 1;
        var endOfDisk = new Boundary(FindLastCylinder(tracks) + 1, blocks);
        var boundaries = listedZones.ConvertAll(zone => new Boundary(zone.FirstCylinder, zone.FirstBlock));
        boundaries.Add(endOfDisk);
        Zones = [.. zones.Select((zone, index) => PlaceZone(zone, boundaries[index], boundaries[index + 1]))];
        Warnings = FindWarnings(tracks, listedZones, blocks);
    }

    public int Heads { get; }

    public IReadOnlyList<Zone> Zones { get; }

    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Returns whether the file has the header of a table of addresses.</summary>
    public static bool IsNamedIn(FileHead head) => head.Find(IsHeader) is not null;

    public Drive ToDrive(string name, double rpm)
    {
        var geometry = new Geometry(Zones, Heads, rpm, sparing: new Sparing(spareRegion));
        var speed = FormattableString.Invariant($"{rpm} rpm");
        return new Drive(name, name, geometry)
        {
            Provenance = "Its zones and skews are extracted from a table of block addresses.",
            Approximated =
                $"A table of addresses shows no speed: {speed} and 512-byte sectors are assumed. "
                + "Unused sectors are put at each zone's end.",
        };
    }

    private static int FindColumn(string[] fields, string[] titles) =>
        Array.FindIndex(fields, field => titles.Contains(ColumnName.Key(field)));

    private static bool IsHeader(string[] fields) => ColumnTitles.All(titles => FindColumn(fields, titles) >= 0);

    /// <summary>Reads the whole table, and returns a view of its rows that can be enumerated more than once.</summary>
    private static IEnumerable<BlockAddress> ReadAddresses(FileHead head, Action<double>? progress)
    {
        var fileName = InputException.Quote(head.File.Name);
        if (head.Find(IsHeader) is not var (header, delimiter))
        {
            throw new InputException($"{fileName} needs the columns block,cylinder,head,sector.");
        }

        var fields = header.Split(delimiter);
        var wanted = ColumnTitles.Select(titles => new NumberColumn(
            FindColumn(fields, titles),
            titles[0],
            IsWhole: true
        ));
        var reader = new NumberColumns(head.File, delimiter, header.Number + 1, [.. wanted])
        {
            MaxFields = fields.Length,
        };
        var columns = reader.Read(progress);
        if (columns.Skip(1).Any(column => column.Max() >= Geometry.MaxCylinders))
        {
            throw new InputException(
                $"{fileName} has a cylinder, head or sector of 20 million or more. Check the order of its columns."
            );
        }

        var rows = Enumerable.Range(0, columns[0].Count);
        return rows.Select(row => new BlockAddress(
            Block: (long)columns[0][row],
            Cylinder: (int)columns[1][row],
            Head: (int)columns[2][row],
            Sector: (int)columns[3][row]
        ));
    }

    /// <summary>Returns the innermost cylinder that has a whole track, or the last track of the table.</summary>
    private static int FindLastCylinder(List<ListedTrack> tracks)
    {
        var lastBlock = tracks[^1].LastBlock;
        return tracks.Where(track => track.IsWhole || track.LastBlock == lastBlock).Max(track => track.Cylinder);
    }

    /// <summary>Gives a zone its cylinders. Unless each track has spares, its unused sectors are its spares.</summary>
    private Zone PlaceZone(Zone zone, Boundary start, Boundary end)
    {
        var cylinders = end.Cylinder - start.Cylinder;
        var unusedSectors = ((long)cylinders * Heads * zone.SectorsPerTrack) - (end.Block - start.Block);
        var sparesInZone = (int)Math.Clamp(unusedSectors, 0, int.MaxValue);
        return zone with
        {
            FirstCylinder = start.Cylinder,
            Cylinders = cylinders,
            Spares = spareRegion == SpareRegion.SectorsPerTrack ? zone.Spares : sparesInZone,
        };
    }

    private List<string> FindWarnings(List<ListedTrack> tracks, List<ListedZone> listedZones, long blocks)
    {
        var warnings = new List<string>();
        if (Zones.All(zone => zone is { TrackSkew: 0, CylinderSkew: 0 }))
        {
            warnings.Add(
                "Every track starts at the same sector. If the table gives logical and not physical sectors, "
                    + "the skews are missing, and the sustained rates are too high."
            );
        }

        if (listedZones.Sum(zone => zone.ListedBlocks) < MinListedShare * blocks)
        {
            warnings.Add(
                "The table lists only some tracks, "
                    + "so each zone is taken to start at the first listed cylinder with its track length."
            );
        }

        var switches = ListedTrack.FindSwitches(tracks).ToList();
        var switchesOnOneSurface = switches.Count(pair => pair.From.Head == pair.To.Head);
        if (Heads > 2 && switchesOnOneSurface > switches.Count / 2)
        {
            warnings.Add(
                "Blocks run along one surface before the next. The drive model fills a cylinder at a time, "
                    + "so its skews and seeks will differ from this drive's."
            );
        }

        return warnings;
    }

    /// <summary>The cylinder and the block at which a zone starts, or at which the disk ends.</summary>
    private readonly record struct Boundary(int Cylinder, long Block);
}
