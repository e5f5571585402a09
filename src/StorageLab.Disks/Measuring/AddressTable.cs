using StorageLab.Core;
using StorageLab.Core.Text;

namespace StorageLab.Disks.Measuring;

/// <summary>
/// Zones and skews from a table of blocks and their cylinder, head and sector, as a SCSI drive's address translation gives it (Van Meter, section 3).
/// Each figure is the commonest among its tracks, so spares and remapped sectors do not disturb it.
/// </summary>
public sealed class AddressTable
{
    public const string FormatId = "address-table";

    private static readonly string[][] Names =
    [
        ["block", "lba", "lbn", "logicalblock"],
        ["cylinder", "cyl"],
        ["head", "surface"],
        ["sector", "sec"],
    ];

    private readonly List<string> warnings = [];
    private readonly bool sparesSectorsPerTrack;

    /// <exception cref="InputException">A line is wrong, or no track is listed from its first block to its last.</exception>
    public AddressTable(FileHead head, Action<double>? progress = null)
    {
        var (header, delimiter) = head.Find(IsHeader)
            ?? throw new InputException(
                $"{InputException.Quote(head.File.Name)} needs the columns block,cylinder,head,sector."
            );
        var titles = header.Split(delimiter);
        var columns = new NumberColumns(
            head.File,
            delimiter,
            header.Number + 1,
            [.. Names.Select(names => new NumberColumn(IndexOf(titles, names), names[0], IsWhole: true))]
        )
        {
            MaxFields = titles.Length,
        }.Read(progress);
        if (columns.Skip(1).Any(column => column.Max() >= Geometry.MaxCylinders))
        {
            throw new InputException(
                $"{InputException.Quote(head.File.Name)} has a cylinder, head or sector of 20 million or more. Check the order of its columns."
            );
        }

        var tracks = Tracks(columns);
        var runs = Runs(tracks.Where(track => track.IsWhole));
        if (runs.Count is 0 or > ZoneTable.MaxZones)
        {
            throw new InputException(
                $"{InputException.Quote(head.File.Name)} shows no zones. It must list the last block of some tracks and the first of the next, several tracks in a row."
            );
        }

        Heads = (int)(columns[2].Max() - columns[2].Min()) + 1;
        var firstSector = (int)Math.Min(1, columns[3].Min());
        var figures = runs.ConvertAll(run => FiguresOf(run, firstSector));
        sparesSectorsPerTrack = figures.Exists(zone => zone.Spares > 0);
        var lastCylinder = tracks
            .Where(track => track.IsWhole || track.Last == tracks[^1].Last)
            .Max(track => track.Cylinder);
        var blocks = (long)columns[0].Max() + 1;
        Zones =
        [
            .. figures.Select(
                (zone, index) =>
                {
                    var start = runs[index][0];
                    var end =
                        index + 1 < runs.Count
                            ? (runs[index + 1][0].Cylinder, runs[index + 1][0].First)
                            : (Cylinder: lastCylinder + 1, First: blocks);
                    var unused =
                        ((long)(end.Cylinder - start.Cylinder) * Heads * zone.SectorsPerTrack)
                        - (end.First - start.First);
                    return zone with
                    {
                        FirstCylinder = start.Cylinder,
                        Cylinders = end.Cylinder - start.Cylinder,
                        Spares = sparesSectorsPerTrack ? zone.Spares : (int)Math.Clamp(unused, 0, int.MaxValue),
                    };
                }
            ),
        ];
        Doubt(tracks, runs, blocks);
    }

    public int Heads { get; }

    public IReadOnlyList<Zone> Zones { get; }

    public IReadOnlyList<string> Warnings => warnings;

    public static bool IsNamedIn(FileHead head) => head.Find(IsHeader) is not null;

    public Drive ToDrive(string name, double rpm) =>
        new(
            name,
            name,
            new Geometry(
                Zones,
                Heads,
                rpm,
                sparing: new(sparesSectorsPerTrack ? SpareRegion.SectorsPerTrack : SpareRegion.SectorsPerZone)
            )
        )
        {
            Provenance = "Its zones and skews are extracted from a table of block addresses.",
            Approximated = FormattableString.Invariant(
                $"A table of addresses shows no speed: {rpm} rpm and 512-byte sectors are assumed. Unused sectors are put at each zone's end."
            ),
        };

    private static int IndexOf(string[] titles, string[] names) =>
        Array.FindIndex(titles, title => names.Contains(ColumnName.Key(title)));

    private static bool IsHeader(string[] fields) => Names.All(names => IndexOf(fields, names) >= 0);

    // Of equally common values the largest, since spares only ever shorten a track.
    private static int Commonest(IEnumerable<int> values) =>
        values.CountBy(value => value).OrderBy(count => (count.Value, count.Key)).LastOrDefault().Key;

    private static List<Track> Tracks(List<double>[] columns)
    {
        var found = new Dictionary<(int, int), Track>();
        for (var row = 0; row < columns[0].Count; row++)
        {
            var block = (long)columns[0][row];
            var cylinder = (int)columns[1][row];
            var head = (int)columns[2][row];
            var sector = (int)columns[3][row];
            var track = found.GetValueOrDefault(
                (cylinder, head),
                new Track(cylinder, head, block, block, sector, sector)
            );
            found[(cylinder, head)] = track with
            {
                First = Math.Min(track.First, block),
                Last = Math.Max(track.Last, block),
                FirstSector = block < track.First ? sector : track.FirstSector,
                HighestSector = Math.Max(track.HighestSector, sector),
            };
        }

        // A track is seen whole where its neighbours on both sides are listed. A spare track, whose blocks come from all over, is not.
        var firsts = found.Values.Select(track => track.First).ToHashSet();
        var lasts = found.Values.Select(track => track.Last).ToHashSet();
        var end = (long)columns[0].Max();
        return
        [
            .. found
                .Values.OrderBy(track => track.First)
                .Select(track =>
                    track with
                    {
                        IsWhole =
                            (track.First == 0 || lasts.Contains(track.First - 1))
                            && (track.Last == end || firsts.Contains(track.Last + 1))
                            && track.Last - track.First is > 0 and < 1_000_000,
                    }
                ),
        ];
    }

    // Runs of cylinders with one track length. A lone cylinder that is shorter than the next has lost sectors to spares, and is no zone.
    private static List<List<Track>> Runs(IEnumerable<Track> whole)
    {
        var cylinders = whole
            .GroupBy(track => track.Cylinder)
            .OrderBy(tracks => tracks.Key)
            .Select(tracks => (Tracks: tracks, Length: Commonest(tracks.Select(track => track.Length))))
            .ToList();
        var runs = new List<List<Track>>();
        var length = -1;
        foreach (var (index, cylinder) in cylinders.Index())
        {
            var isLone =
                index + 1 == cylinders.Count
                    ? cylinder.Tracks.Count() == 1 && runs.Count > 0 && runs[^1].Count > 1
                    : cylinder.Length < cylinders[index + 1].Length && cylinder.Length < length;
            if (cylinder.Length != length && !isLone)
            {
                runs.Add([]);
                length = cylinder.Length;
            }

            runs[^1].AddRange(cylinder.Tracks);
        }

        return runs;
    }

    private static Zone FiguresOf(List<Track> run, int firstSector)
    {
        var length = Commonest(run.Select(track => track.Length));
        var full = run.Where(track => track.Length == length).OrderBy(track => track.First).ToList();
        var sectors = Math.Max(length, full.Max(track => track.HighestSector) + 1 - firstSector);

        // A skew is how much later a track starts than the one before it.
        var switches = full.Zip(full.Skip(1))
            .Where(pair => pair.First.Last + 1 == pair.Second.First)
            .ToLookup(
                pair => pair.First.Cylinder == pair.Second.Cylinder,
                pair => (((pair.Second.FirstSector - pair.First.FirstSector) % sectors) + sectors) % sectors
            );
        return new Zone(0, sectors, Commonest(switches[true]), Commonest(switches[false]))
        {
            Spares = sectors - length,
        };
    }

    private void Doubt(List<Track> tracks, List<List<Track>> runs, long blocks)
    {
        if (Zones.All(zone => zone is { TrackSkew: 0, CylinderSkew: 0 }))
        {
            warnings.Add(
                "Every track starts at the same sector. If the table gives logical and not physical sectors, the skews are missing, and the sustained rates are too high."
            );
        }

        if (runs.Sum(run => run.Sum(track => (long)track.Length)) < 0.9 * blocks)
        {
            warnings.Add(
                "The table lists only some tracks, so each zone is taken to start at the first listed cylinder with its track length."
            );
        }

        if (
            Heads > 2
            && tracks.Zip(tracks.Skip(1)).Where(pair => pair.First.Last + 1 == pair.Second.First).ToList() is var pairs
            && pairs.Count(pair => pair.First.Head == pair.Second.Head) > pairs.Count / 2
        )
        {
            warnings.Add(
                "Blocks run along one surface before the next. The drive model fills a cylinder at a time, so its skews and seeks will differ from this drive's."
            );
        }
    }

    private readonly record struct Track(
        int Cylinder,
        int Head,
        long First,
        long Last,
        int FirstSector,
        int HighestSector,
        bool IsWhole = false
    )
    {
        public int Length => (int)(Last - First + 1);
    }
}
