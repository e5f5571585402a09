using StorageLab.Core.Results;
using StorageLab.Disks;
using StorageLab.Disks.Measuring;

namespace StorageLab.Experiments.Disks;

/// <summary>A drive as charts and tables.</summary>
public static class DriveViews
{
    internal const string Rate = "MB/s";

    internal static Axis RateAxis { get; } = new("Transfer rate", Rate) { Min = 0 };

    internal static Axis OffsetAxis { get; } = new("Offset", "GB");

    public static Chart Sweep(RateSweep sweep) =>
        new("sweep", "Measured rates", OffsetAxis, RateAxis, [Samples("Measured", sweep.Samples)]);

    public static IReadOnlyList<Metric> Facts(Drive drive) =>
        [
            new("Capacity", drive.Geometry.CapacityBytes, "bytes"),
            new("Spindle speed", drive.Geometry.Rpm, "rpm"),
            new("Heads", drive.Geometry.Heads, ""),
            new("Zones", drive.Geometry.Zones.Count, ""),
            new("Outer sustained rate", drive.Geometry.SustainedRate(0), Rate),
            .. drive.Mechanics is { } mechanics
                ? [new Metric("Mean random seek", mechanics.Seek.MeanMs(drive.Geometry.Cylinders), "ms")]
                : Array.Empty<Metric>(),
        ];

    public static IReadOnlyList<Chart> Charts(Drive drive) =>
        [
            RateByBlock(Steps(drive.Geometry, drive.Geometry.FirstBlock)),
            .. drive.Mechanics is not { } mechanics
                ? []
                : new[] { AxisScale.Linear, AxisScale.Log }.Select(scale => new Chart(
                    scale == AxisScale.Log ? "short_seeks" : "seek_curve",
                    scale == AxisScale.Log ? "Seek curve, short seeks spread out" : "Seek curve",
                    new("Distance", "cylinders", scale),
                    new("Seek time", "ms") { Min = 0 },
                    [
                        Series.Create(
                            "Seek",
                            SeriesStyle.Line,
                            mechanics.Seek.Points.Select(point => ((double)point.Distance, point.Ms))
                        ),
                    ]
                )
                {
                    Caption = FormattableString.Invariant(
                        $"A head switch takes {mechanics.HeadSwitchMs:0.###} ms. A write that moves settles for {mechanics.WriteSettleMs:0.###} ms more."
                    ),
                }),
        ];

    public static Table Zones(Geometry disk) =>
        Table.Create(
            "Zones",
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
            ],
            disk.Zones.Select(
                (zone, index) =>
                    new object?[]
                    {
                        index + 1,
                        disk.FirstCylinder(index),
                        zone.Cylinders,
                        disk.FirstBlock(index),
                        zone.SectorsPerTrack,
                        zone.TrackSkew,
                        zone.CylinderSkew,
                        disk.RawRate(index),
                        disk.SustainedRate(index),
                    }
            )
        );

    internal static Chart RateByBlock(IReadOnlyList<Series> series) =>
        new("rate_by_block", "Transfer rate by block", new("Block address", "sectors"), RateAxis, series)
        {
            Caption =
                "Low addresses lie on the long outer tracks. A long sequential transfer runs at the sustained rate at best.",
        };

    /// <summary>A warning, if the bus is slower than the outer zone.</summary>
    internal static string[] SlowBus(Drive drive) =>
        drive.Geometry.SectorBytes / drive.Controller.BusReadSectorMs / 1e3 is var bus
        && bus < drive.Geometry.SustainedRate(0)
            ?
            [
                $"The drive's bus carries {Core.Text.NumberText.Plain(bus, 3)} MB/s, less than its outer zones deliver, which hides their advantage.",
            ]
            : [];

    /// <summary>Of many samples, every so many are drawn.</summary>
    internal static Series Samples(string name, IReadOnlyList<RateSample> samples) =>
        Series
            .Create(name, SeriesStyle.Markers, samples.Select(sample => (sample.OffsetBytes / 1e9, sample.Rate)))
            .Thinned();

    /// <summary>The sustained and the raw rate, over where each zone starts.</summary>
    internal static Series[] Steps(Geometry disk, Func<int, long> edge)
    {
        Series Step(string name, Func<int, double> rate) =>
            Series.Create(
                name,
                SeriesStyle.Step,
                Enumerable
                    .Range(0, disk.Zones.Count + 1)
                    .Select(zone => ((double)edge(zone), rate(Math.Min(zone, disk.Zones.Count - 1))))
            );
        return [Step("Sustained", disk.SustainedRate), Step("Raw", disk.RawRate) with { Secondary = true }];
    }
}
