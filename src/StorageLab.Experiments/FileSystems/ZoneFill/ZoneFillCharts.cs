using StorageLab.Core.Results;
using StorageLab.Experiments.Disks;
using StorageLab.FileSystems.Groups;

namespace StorageLab.Experiments.FileSystems;

internal static class ZoneFillCharts
{
    private static readonly Axis FreeSpaceAxis = new("Free space", "MB");

    public static Chart Rates(IReadOnlyList<FillRates> steps)
    {
        var write = Series.WithIntervals("Write", steps.Select(step => (step.FreeMb, step.Write)));
        var read = Series.WithIntervals("Read", steps.Select(step => (step.FreeMb, step.Read)));
        var calculated = steps.Select(step => (step.FreeMb, step.Calculated));
        var linear = steps.Select(step => (step.FreeMb, step.Linear));
        Series[] series =
        [
            write with
            {
                Confidence = ZoneFillStudy.ConfidencePercent,
            },
            read with
            {
                Confidence = ZoneFillStudy.ConfidencePercent,
            },
            Series.Create("Calculated", SeriesStyle.Line, calculated) with
            {
                Secondary = true,
            },
            Series.Create("Linear estimate", SeriesStyle.Reference, linear) with
            {
                Secondary = true,
            },
        ];
        return new Chart("rates", "Rates as the file system fills", FreeSpaceAxis, DriveViews.RateAxis, series)
        {
            Caption =
                $"The paper's Figure 7, with {ZoneFillStudy.ConfidencePercent}% intervals. "
                + "They are narrow, since a simulated host has no other work.",
        };
    }

    public static Chart Layout(IReadOnlyList<FillStep> steps, long fillerBytes)
    {
        // Gaps too small to see, such as a group's inodes, are drawn over.
        var highestSector = steps.SelectMany(step => step.Extents).Max(extent => extent.Sector);
        var minGapSectors = highestSector / 1000.0;

        var measuredFile = new List<(double X, double Y)>();
        var fillers = new List<(double X, double Y)>();
        foreach (var step in steps)
        {
            AddStrokes(measuredFile, step.FreeBytes / 1e6, step.Extents, minGapSectors);

            // A filler is drawn halfway to the next step.
            var fillerFreeBytes = step.FreeBytes - (fillerBytes / 2);
            AddStrokes(fillers, fillerFreeBytes / 1e6, step.FillerExtents, minGapSectors);
        }

        Series[] series =
        [
            Series.Create("Measured file", SeriesStyle.Line, measuredFile),
            Series.Create("The file added after it", SeriesStyle.Line, fillers) with
            {
                Secondary = true,
            },
        ];
        return new Chart("layout", "Where the files lie", FreeSpaceAxis, new("Block address", "sectors"), series)
        {
            Caption = "The paper's Figure 8. Time runs from right to left. Higher addresses are slower.",
        };
    }

    /// <summary>Draws extents as upright strokes. A stroke is three points: its start, its end, and a break.</summary>
    private static void AddStrokes(
        List<(double X, double Y)> points,
        double x,
        List<(long Sector, long Sectors)> extents,
        double minGapSectors
    )
    {
        foreach (var (sector, sectors) in extents.Order())
        {
            var extendsLastStroke =
                points is [.., var lastEnd, _] && lastEnd.X == x && sector - lastEnd.Y < minGapSectors;
            if (extendsLastStroke)
            {
                points[^2] = (x, sector + sectors);
            }
            else
            {
                points.Add((x, sector));
                points.Add((x, sector + sectors));
                points.Add((x, double.NaN));
            }
        }
    }
}
