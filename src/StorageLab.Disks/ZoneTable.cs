using System.Globalization;
using System.Text.RegularExpressions;
using StorageLab.Core;
using StorageLab.Core.Text;

namespace StorageLab.Disks;

/// <summary>
/// A user's table of zones, outermost first: cylinders, sectors_per_track and optionally track_skew and cylinder_skew. Under a header
/// the columns may come in any order, and may include heads and rpm.
/// </summary>
public sealed partial record ZoneTable(
    IReadOnlyList<Zone> Zones,
    int? Heads,
    double? Rpm,
    IReadOnlyList<string> Warnings
)
{
    public const int MaxZones = 10_000;

    private const string Cylinders = "cylinders";
    private const string SectorsPerTrack = "sectors_per_track";
    private const string TrackSkew = "track_skew";
    private const string CylinderSkew = "cylinder_skew";

    private static readonly string[] Positional = [Cylinders, SectorsPerTrack, TrackSkew, CylinderSkew];

    /// <summary>Whether a header says that the file is a zone table.</summary>
    public static bool IsNamedIn(FileHead head) => head.Find(IsHeader) is not null;

    /// <exception cref="InputException">The file is no zone table, or a line of it is wrong.</exception>
    public static ZoneTable Read(InputFile file)
    {
        var head = FileHead.Read(file);
        var header = head.Find(IsHeader);
        if ((header ?? FirstRowOfBareTable(head)) is not var (first, delimiter))
        {
            throw new InputException(
                $"{InputException.Quote(file.Name)} is not a zone table: it needs the columns cylinders,sectors_per_track and may have "
                    + $"track_skew,cylinder_skew. Line {head.Lines[0].Number} reads {InputException.Quote(head.Lines[0].Text)}."
            );
        }

        var titles = header is null ? Positional[..first.Split(delimiter).Length] : first.Split(delimiter);
        var names = Array.ConvertAll(titles, Canonical);
        if (names.OfType<string>().CountBy(name => name).FirstOrDefault(count => count.Value > 1).Key is { } twice)
        {
            throw new InputException($"{InputException.Quote(file.Name)} has two columns for {twice}.");
        }

        var rows = ReadRows(file, names, delimiter, header is null ? first.Number : first.Number + 1);
        var zones = rows.ConvertAll(row => new Zone(
            (int)row.Whole(Cylinders, 100_000_000),
            (int)row.Whole(SectorsPerTrack, 1_000_000),
            row.Skew(TrackSkew),
            row.Skew(CylinderSkew)
        ));
        return new ZoneTable(
            zones,
            names.Contains("heads") ? (int)Same(rows, "heads", row => row.Whole("heads", 1000)) : null,
            names.Contains("rpm") ? Same(rows, "rpm", row => row.Number("rpm", 1, 1_000_000)) : null,
            [
                .. header is null && titles.Length > 2
                    ? [$"The zone table has no header, so its columns were taken as {string.Join(", ", titles)}."]
                    : Array.Empty<string>(),
                .. Doubts(zones, titles.Where((title, index) => title.Length > 0 && names[index] is null).ToList()),
            ]
        );
    }

    public Drive ToDrive(string name, int heads, double rpm, int sectorBytes = 512) =>
        new(name, name, new Geometry(Zones, heads, rpm, sectorBytes)) { Warnings = Warnings };

    private static string? Canonical(string title) =>
        ColumnName.Key(title) switch
        {
            "cylinders" or "cyls" => Cylinders,
            "sectorspertrack" or "sectrk" or "spt" => SectorsPerTrack,
            "trackskew" or "trackskewsectors" or "trotgap" => TrackSkew,
            "cylinderskew" or "cylinderskewsectors" or "crotgap" => CylinderSkew,
            "heads" => "heads",
            "rpm" => "rpm",
            _ => null,
        };

    private static bool IsHeader(string[] fields) =>
        fields.Select(Canonical).Intersect([Cylinders, SectorsPerTrack]).Count() == 2;

    // Under a header that is not understood, the columns could be in any order.
    private static (HeadLine, char)? FirstRowOfBareTable(FileHead head) =>
        head.Find(fields =>
            fields.Length is >= 2 and <= 4
            && fields.All(field => field.Length > 0 && field.All(c => char.IsAsciiDigit(c) || c == '.'))
        )
            is var (line, delimiter)
        && line == head.Lines.First(other => !other.Text.StartsWith('#'))
            ? (line, delimiter)
            : null;

    private static List<ZoneRow> ReadRows(InputFile file, string?[] names, char delimiter, long firstLine)
    {
        var rows = new List<ZoneRow>();
        using var lines = new LineReader(file);
        while (lines.TryRead(out var line))
        {
            var fields = Row.Split(line, delimiter);
            if (lines.Number >= firstLine && fields.Length > 0 && !Row.IsRemark(fields[0]))
            {
                var row = new ZoneRow($"{InputException.Quote(file.Name)}, line {lines.Number}", names, fields);
                rows.Add(
                    fields.Length > names.Length ? throw row.Fault($"it has {fields.Length} fields, not {names.Length}")
                    : rows.Count == MaxZones
                        ? throw row.Fault($"a table may have {NumberText.Plain(MaxZones)} zones at most")
                    : row
                );
            }
        }

        return rows.Count > 0
            ? rows
            : throw new InputException($"{InputException.Quote(file.Name)} has a header and no zones.");
    }

    private static double Same(List<ZoneRow> rows, string name, Func<ZoneRow, double> value) =>
        rows.Find(row => value(row) != value(rows[0])) is { } other
            ? throw other.Fault($"{name} differs from the first zone's")
            : value(rows[0]);

    private static IEnumerable<string> Doubts(List<Zone> zones, List<string> unknownColumns)
    {
        if (unknownColumns.Count > 0)
        {
            yield return $"The zone table's columns {string.Join(", ", unknownColumns.Take(12).Select(InputException.Quote))} are not used.";
        }

        if (zones[^1].SectorsPerTrack > zones[0].SectorsPerTrack)
        {
            yield return "The last zone has longer tracks than the first. The first row is taken as the outer edge; reverse the rows if they run outwards.";
        }

        if (zones.Any(zone => Math.Max(zone.TrackSkew, zone.CylinderSkew) >= zone.SectorsPerTrack))
        {
            yield return "A skew is as long as its track or longer. Skews are read as numbers of sectors.";
        }
    }

    [GeneratedRegex(@"^[1-9][0-9]{0,2}([.,'\s][0-9]{3})+$")]
    private static partial Regex Grouped();

    private sealed record ZoneRow(string Place, string?[] Names, string[] Fields)
    {
        public InputException Fault(string cause) => new($"{Place}: {cause}.");

        public double Skew(string name) => Names.Contains(name) ? Number(name, 0, 1_000_000) : 0;

        // In a number that must be whole, a mark stands between thousands, unless it could also end 100.000.
        public double Whole(string name, double most) =>
            Number(
                name,
                1,
                most,
                Grouped().IsMatch(Text(name)) && Text(name) is not [.., '.' or ',', '0', '0', '0']
                    ? string.Concat(Text(name).Where(char.IsAsciiDigit))
                    : null
            )
                is var value
            && double.IsInteger(value)
                ? value
                : throw Fault($"{name} must be a whole number");

        public double Number(string name, double least, double most, string? digits = null)
        {
            var text = digits ?? Text(name);
            if (Grouped().IsMatch(text))
            {
                throw Fault(
                    $"in {name} {InputException.Quote(text)}, the mark may stand for decimals or for thousands; write the number without it"
                );
            }

            return
                double.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
                && value >= least
                && value <= most
                ? value
                : throw Fault(
                    text.Length == 0
                        ? $"{name} is missing"
                        : $"{name} {InputException.Quote(text)} is not a number from {NumberText.Range(least, most)}"
                );
        }

        private string Text(string name) => Fields.ElementAtOrDefault(Array.IndexOf(Names, name)) ?? "";
    }
}
