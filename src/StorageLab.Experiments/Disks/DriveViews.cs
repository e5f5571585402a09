using System.Globalization;
using StorageLab.Core.Results;
using StorageLab.Core.Text;
using StorageLab.Disks;
using StorageLab.Disks.Measuring;

namespace StorageLab.Experiments.Disks;

/// <summary>Shows a drive, or a measurement of one, as figures, charts and tables.</summary>
public static class DriveViews
{
    /// <summary>The unit of every transfer rate.</summary>
    internal const string Rate = "MB/s";

    internal static Axis RateAxis { get; } = new("Transfer rate", Rate) { Min = 0 };

    internal static Axis OffsetAxis { get; } = new("Offset", "GB");

    internal static Axis BlockAxis { get; } = new("Block address", "sectors");

    /// <summary>Draws the measured rates over their offsets.</summary>
    public static Chart Sweep(RateSweep sweep) =>
        new("sweep", "Measured rates", OffsetAxis, RateAxis, [SampleMarkers("Measured", sweep.Samples)]);

    /// <summary>Lists the drive's main figures. The mean seek is among them only if the drive has mechanics.</summary>
    public static IReadOnlyList<Metric> Facts(Drive drive)
    {
        var geometry = drive.Geometry;
        List<Metric> facts =
        [
            new("Capacity", geometry.CapacityBytes, "bytes"),
            new("Spindle speed", geometry.Rpm, "rpm"),
            new("Heads", geometry.Heads, ""),
            new("Zones", geometry.Zones.Count, ""),
            new("Outer sustained rate", geometry.SustainedRate(0), Rate),
        ];
        if (drive.Mechanics is { } mechanics)
        {
            facts.Add(new Metric("Mean random seek", mechanics.Seek.MeanMs(geometry.Cylinders), "ms"));
        }

        return facts;
    }

    /// <summary>Draws the drive's transfer rates and, if it has mechanics, its seek curve.</summary>
    public static IReadOnlyList<Chart> Charts(Drive drive)
    {
        var geometry = drive.Geometry;
        List<Chart> charts = [RateByBlock(RateSteps(geometry, geometry.FirstBlock))];
        if (drive.Mechanics is { } mechanics)
        {
            charts.Add(SeekChart("seek_curve", "Seek curve", AxisScale.Linear, mechanics));
            charts.Add(SeekChart("short_seeks", "Seek curve, short seeks spread out", AxisScale.Log, mechanics));
        }

        return charts;
    }

    /// <summary>Lists each zone's place, skews and rates.</summary>
    public static Table Zones(Geometry disk)
    {
        Column[] columns =
        [
            new("zone", "Zone"),
            new("first_cylinder", "First cylinder"),
            new("cylinders", "Cylinders"),
            new("first_block", "First block"),
            new("sectors_per_track", "Track length", "sectors"),
            new("track_skew", "Track skew", "sectors"),
            new("cylinder_skew", "Cylinder skew", "sectors"),
            new("raw_mb_s", "Raw", Rate),
            new("sustained_mb_s", "Sustained", Rate),
        ];
        object?[] ToRow(Zone zone, int index) =>
            [
                index + 1,
                disk.FirstCylinder(index),
                zone.Cylinders,
                disk.FirstBlock(index),
                zone.SectorsPerTrack,
                zone.TrackSkew,
                zone.CylinderSkew,
                disk.RawRate(index),
                disk.SustainedRate(index),
            ];
        return Table.Create("Zones", columns, disk.Zones.Select(ToRow));
    }

    internal static Chart RateByBlock(IReadOnlyList<Series> series) =>
        new("rate_by_block", "Transfer rate by block", BlockAxis, RateAxis, series)
        {
            Caption =
                "Low addresses lie on the long outer tracks. "
                + "A long sequential transfer runs at the sustained rate at best.",
        };

    /// <summary>Returns one warning if the drive's bus is slower than its outer zone, and none otherwise.</summary>
    internal static string[] SlowBus(Drive drive)
    {
        var busRate = drive.Geometry.SectorBytes / drive.Controller.BusReadSectorMs / 1e3;
        if (busRate < drive.Geometry.SustainedRate(0))
        {
            return
            [
                $"The drive's bus carries {NumberText.Plain(busRate, 3)} MB/s, less than its outer zones deliver, "
                    + "which hides their advantage.",
            ];
        }

        return [];
    }

    /// <summary>Draws samples over their offsets in GB. Where there are many, only some are drawn.</summary>
    internal static Series SampleMarkers(string name, IReadOnlyList<RateSample> samples)
    {
        var points = samples.Select(sample => (sample.OffsetBytes / 1e9, sample.Rate));
        return Series.Create(name, SeriesStyle.Markers, points).Thinned();
    }

    /// <summary>Draws the sustained and the raw rate, each with one step for a zone.</summary>
    /// <param name="zoneStart">Gives the place on the x axis at which a zone starts.</param>
    internal static Series[] RateSteps(Geometry geometry, Func<int, long> zoneStart)
    {
        var raw = Steps("Raw", geometry, zoneStart, geometry.RawRate) with { Secondary = true };
        return [SustainedRateSteps(geometry, zoneStart), raw];
    }

    internal static Series SustainedRateSteps(Geometry geometry, Func<int, long> zoneStart) =>
        Steps("Sustained", geometry, zoneStart, geometry.SustainedRate);

    private static Series Steps(string name, Geometry geometry, Func<int, long> zoneStart, Func<int, double> zoneRate)
    {
        var zones = geometry.Zones.Count;
        var starts = Enumerable.Range(0, zones).Select(zone => ((double)zoneStart(zone), zoneRate(zone)));

        // One more point carries the last zone's rate on to the end of the drive.
        var end = ((double)zoneStart(zones), zoneRate(zones - 1));
        return Series.Create(name, SeriesStyle.Step, starts.Append(end));
    }

    private static Chart SeekChart(string name, string title, AxisScale distanceScale, Mechanics mechanics)
    {
        var distanceAxis = new Axis("Distance", "cylinders", distanceScale);
        var timeAxis = new Axis("Seek time", "ms") { Min = 0 };
        var points = mechanics.Seek.Points.Select(point => ((double)point.Distance, point.Ms));
        return new Chart(name, title, distanceAxis, timeAxis, [Series.Create("Seek", SeriesStyle.Line, points)])
        {
            // Pages draw this chart outside a run, where the culture need not be the invariant one.
            Caption = string.Create(
                CultureInfo.InvariantCulture,
                $"A head switch takes {mechanics.HeadSwitchMs:0.###} ms. "
                    + $"A write that moves settles for {mechanics.WriteSettleMs:0.###} ms more."
            ),
        };
    }
}
