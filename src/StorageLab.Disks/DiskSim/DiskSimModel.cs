using System.Globalization;
using StorageLab.Core;
using StorageLab.Core.Text;

namespace StorageLab.Disks.DiskSim;

/// <summary>Reads the layout and the mechanics of a dm_disk block.</summary>
internal static class DiskSimModel
{
    public const string Settling = "Add. write settling delay";

    public static Geometry ReadGeometry(Node model)
    {
        var layout = model["Layout Model"];
        if (layout.Text != "dm_layout_g1")
        {
            throw new InputException(
                $"{layout.Place}: the layout {InputException.Quote(layout.Text)} is not supported; only dm_layout_g1 is."
            );
        }

        // The order of heads in a cylinder changes no time here, and the zones give the number of cylinders.
        layout.Find("LBN-to-PBN mapping scheme");
        model.Find("Number of cylinders");
        var scheme = layout.Whole("Sparing scheme used");
        var range = layout.Whole("Rangesize for sparing", 1);
        var sparing = scheme switch
        {
            0 or 1 => new Sparing(),
            2 or 4 or 5 or 6 => new Sparing(SpareRegion.SectorsPerCylinders),
            3 => new Sparing(SpareRegion.SectorsPerTrack),
            8 => new Sparing(SpareRegion.SectorsPerCylinders, range),
            7 or 9 or 10 => new Sparing(SpareRegion.SectorsPerZone),
            _ => throw new InputException($"{layout.Place}: there is no sparing scheme {scheme}."),
        };
        var units = layout.Find("Skew units")?.Text;
        var whole = new Geometry(
            layout["Zones"].Items.ConvertAll(zone => ReadZone(zone, units, hasSpares: scheme is not (0 or 7))),
            model.Whole("Number of data surfaces"),
            model["Mechanical Model"]["Rotation speed (in rpms)"].AsNumber,
            sparing: sparing with
            {
                AtFront = scheme is 5 or 6,
                SlipsMoveOn = scheme is 4 or 6 or 7 or 10,
            }
        );
        return new Geometry(
            whole.Zones,
            whole.Heads,
            whole.Rpm,
            whole.SectorBytes,
            whole.Sparing,
            (long)Math.Min(whole.CapacitySectors, model["Block count"].AsNumber)
        );
    }

    public static Mechanics ReadMechanics(Node mechanics, int cylinders, InputFile file)
    {
        if (mechanics["Access time type"].Text != "trackSwitchPlusRotation")
        {
            throw new InputException(
                $"{mechanics["Access time type"].Place}: only the access time type trackSwitchPlusRotation is supported."
            );
        }

        // Files carry the figures of every type of seek, whichever they use.
        var single = mechanics.Number("Single cylinder seek time");
        var average = mechanics.Number("Average seek time");
        var full = mechanics.Number("Full strobe seek time");
        var formula = mechanics.Find("HPL seek equation values");
        var firstTen = mechanics.Find("First ten seek times");
        var seek = mechanics["Seek type"].Text switch
        {
            "extracted" => ReadCurve(
                ParameterFile.Beside(file, mechanics["Full seek curve"].Text, mechanics["Full seek curve"].Place)
            ),
            "hpl" => Hpl(formula ?? mechanics["HPL seek equation values"], [], cylinders),
            "hplplus10" => Hpl(
                formula ?? mechanics["HPL seek equation values"],
                (firstTen ?? mechanics["First ten seek times"]).Items.ConvertAll(item => item.AsNumber),
                cylinders
            ),
            "constant" => new SeekCurve([(1, mechanics["Constant seek time"].AsNumber)]),
            "linear" => new SeekCurve([
                (1, single),
                (Math.Max(2, cylinders / 3), average),
                (Math.Max(3, cylinders - 1), full),
            ]),

            // Lee and Katz's curve through the single, average and full times.
            "curve" => SeekCurve.FromFormula(cylinders, distance =>
                single
                + (((15 * average) - (10 * single) - (5 * full)) / (3 * Math.Sqrt(cylinders)) * Math.Sqrt(distance - 1))
                + (((7 * single) - (15 * average) + (8 * full)) / (3 * cylinders) * (distance - 1))
            ),
            var other => throw new InputException(
                $"{mechanics["Seek type"].Place}: there is no seek type {InputException.Quote(other)}."
            ),
        };
        return new Mechanics(seek, mechanics.Number("Head switch time"), Math.Max(0, mechanics.Number(Settling)));
    }

    private static Zone ReadZone(Node zone, string? units, bool hasSpares)
    {
        var first = zone.Whole("First cylinder number");
        var sectors = zone.Whole("Blocks per track");
        var unit = (zone.Find("Skew units")?.Text ?? units) == "revolutions" ? sectors : 1;
        var defects = zone.Find("defects")?.Items.ConvertAll(item => (long)item.AsNumber) ?? [];
        var spares = zone.Whole("Number of spares", 0);
        return new Zone(
            zone.Whole("Last cylinder number") - first + 1,
            sectors,
            unit * zone.Number("Skew for track switch"),
            unit * zone.Number("Skew for cylinder switch")
        )
        {
            FirstCylinder = first,
            Offset = unit * zone.Number("Offset of first block"),
            ReservedBlocks = zone.Whole("Empty space at zone front", 0),
            Spares = hasSpares ? spares : 0,
            Slips = zone.Find("slips")?.Items.ConvertAll(item => (long)item.AsNumber) ?? [],
            Defects =
                defects.Count % 2 == 0
                    ? [.. defects.Chunk(2).Select(pair => new Defect(pair[0], pair[1]))]
                    : throw new InputException($"{zone.Place}: defects come in pairs."),
        };
    }

    // Ruemmler and Wilkes: a square root below the first value's distance, then a line. A sixth value that is not negative is the time for one cylinder.
    private static SeekCurve Hpl(Node formula, List<double> firstSeeks, int cylinders) =>
        formula.Items.ConvertAll(item => item.AsNumber) is [var bend, var a, var b, var c, var d, var single]
            ? SeekCurve.FromFormula(
                cylinders,
                distance =>
                    distance <= firstSeeks.Count ? firstSeeks[(int)distance - 1]
                    : distance == 1 && single >= 0 ? single
                    : distance < bend ? a + (b * Math.Sqrt(distance))
                    : c + (d * distance),
                (long)bend - 1,
                (long)bend
            )
            : throw new InputException($"{formula.Place}: the HPL seek equation needs six values.");

    private static SeekCurve ReadCurve(InputFile file)
    {
        var points = new List<(long, double)>();
        var announced = (long?)null;
        using var lines = new LineReader(file);
        while (lines.TryRead(out var line))
        {
            var text = LineReader.Decode(line).Split('#')[0];
            var fields = text.Split([',', ' ', '\t', ':', ';', '"'], StringSplitOptions.RemoveEmptyEntries);
            if (
                points.Count == 0
                && fields is [[>= 'A', ..], .., var count]
                && long.TryParse(count, CultureInfo.InvariantCulture, out var number)
            )
            {
                announced = number;
            }
            else if (
                fields is [var distance, var time]
                && long.TryParse(distance, CultureInfo.InvariantCulture, out var cylinders)
                && double.TryParse(time, CultureInfo.InvariantCulture, out var ms)
            )
            {
                points.AddRange(cylinders == 0 ? [] : [(cylinders, ms)]);
                announced -= cylinders == 0 ? 1 : 0;
            }
            else if (fields.Length > 0)
            {
                throw new InputException(
                    $"{InputException.Quote(file.Name)}, line {lines.Number}: {InputException.Quote(text)} is not a distance and a time."
                );
            }
        }

        return announced > points.Count
            ? throw new InputException(
                $"{InputException.Quote(file.Name)} announces {announced} seeks and has {points.Count}."
            )
            : new SeekCurve(points);
    }
}
