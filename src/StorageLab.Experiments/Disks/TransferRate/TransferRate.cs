using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Core.Results;
using StorageLab.Disks;
using StorageLab.Experiments.Inputs;

namespace StorageLab.Experiments.Disks;

internal sealed class TransferRate : IExperiment
{
    private const string Rate = DriveViews.Rate;

    public ExperimentDefinition Definition { get; } =
        new()
        {
            Id = "transfer-rate",
            Title = "Transfer rate across a disk",
            Topic = Topics.Disks,
            Summary = "How much slower is the end of a drive than its start, and will a straight line do as a model?",
            Explanation =
            [
                "A disk turns at one speed, and its outer tracks hold more sectors than its inner ones. So the transfer rate falls, zone by zone, as block addresses rise.",
                "The raw rate holds within one track. A long transfer also waits out a skew at each switch of head or cylinder, which leaves the sustained rate. "
                    + "The linear estimate joins the sustained rates of the outermost and innermost zones.",
                "With no zone table, three figures from a data sheet give a rough line: 70% of the internal rate, falling evenly from highest to lowest.",
            ],
            Source = $"{Papers.MultiZoneDisks}, sections 3 and 4",
            HigherIsBetter = ["_mb_s", "_per_track", "capacity_sectors", "capacity_gb"],
            Parameters = [.. DriveInput.ForRates],
            Examples =
            [
                new(
                    "Outer against inner tracks",
                    "See how much speed a real drive, the HP C2247A, loses from its first block to its last.",
                    new Dictionary<string, string>()
                ),
            ],
        };

    public void Check(Arguments arguments)
    {
        if (DriveInput.Sheet(arguments) is null)
        {
            DriveInput.Load(arguments);
        }
    }

    public void Run(RunContext context)
    {
        if (DriveInput.Sheet(context.Arguments) is var (sheet, sectorBytes))
        {
            Estimate(context.Result, sheet, (long)Math.Round(sheet.CapacityBytes / sectorBytes));
            return;
        }

        var drive = DriveInput.Load(context.Arguments, context.Result);
        AddMetrics(context.Result, drive);
        AddCharts(context.Result, drive);
        context.Result.Table("zones", DriveViews.Zones(drive.Geometry));
    }

    private static void Estimate(ResultBuilder result, DataSheet sheet, long sectors)
    {
        var outer = sheet.SustainedRate(0);
        var inner = sheet.SustainedRate(1);
        AddRates(
            result,
            outer,
            inner,
            sheet.SustainedRate(0.5),
            sheet.SustainedRate(0.5),
            outer == inner ? outer : (outer - inner) / Math.Log(outer / inner)
        );
        result.Metric("capacity_sectors", "Capacity", sectors, "sectors");
        result.Metric("capacity_gb", "Capacity in bytes", sheet.CapacityBytes / 1e9, "GB");
        result.Chart(
            DriveViews.RateByBlock([Line("Data-sheet estimate", SeriesStyle.Line, sheet.SustainedRate, sectors)])
        );
        result.Warn(
            "These rates are a first-order estimate. The factor 0.7 was found on one drive of the 1990s, and later drives keep more of their internal rate."
        );
        result.Note("A data sheet does not give the zones, so there are no raw rates, cylinders or sectors per track.");
    }

    private static void AddRates(
        ResultBuilder result,
        double outer,
        double inner,
        double median,
        double blockWeighted,
        double wholeDrive
    )
    {
        result.Metric("outer_sustained_mb_s", "Outer sustained rate", outer, Rate, headline: true);
        result.Metric("inner_sustained_mb_s", "Inner sustained rate", inner, Rate, headline: true);
        result.Metric(
            "rate_drop_percent",
            "Drop from outer to inner",
            100 * (1 - (inner / outer)),
            "%",
            headline: true
        );
        result.Metric("median_sustained_mb_s", "Median sustained rate", median, Rate);
        result.Metric("block_weighted_sustained_mb_s", "Mean rate over blocks", blockWeighted, Rate);
        result.Metric("whole_drive_mb_s", "Rate of reading the whole drive", wholeDrive, Rate);
    }

    private static void AddMetrics(ResultBuilder result, Drive drive)
    {
        var disk = drive.Geometry;
        var rates = new RateProfile(disk);
        AddRates(
            result,
            rates.OuterRate,
            rates.InnerRate,
            disk.SustainedRate(rates.MedianZone),
            rates.BlockWeightedRate,
            rates.WholeDriveRate
        );
        result.Metric(
            "linear_max_error_percent",
            "Largest error of the linear estimate",
            100 * rates.LargestError(rates.LinearRate).Share,
            "%",
            headline: true
        );
        if (drive.DataSheet is { } sheet)
        {
            result.Metric(
                "data_sheet_max_error_percent",
                "Largest error of the data-sheet estimate",
                100 * rates.LargestError(sheet.SustainedRate).Share,
                "%"
            );
        }

        result.Metric("outer_raw_mb_s", "Outer raw rate", disk.RawRate(0), Rate);
        result.Metric("inner_raw_mb_s", "Inner raw rate", disk.RawRate(disk.Zones.Count - 1), Rate);
        result.Metric("capacity_sectors", "Capacity", disk.CapacitySectors, "sectors");
        result.Metric("capacity_gb", "Capacity in bytes", disk.CapacityBytes / 1e9, "GB");
        result.Metric("zones", "Zones", disk.Zones.Count);
        result.Metric("mean_sectors_per_track", "Mean track length", rates.MeanSectorsPerTrack, "sectors");
        result.Metric(
            "block_weighted_sectors_per_track",
            "Mean track length over blocks",
            rates.BlockWeightedSectorsPerTrack,
            "sectors"
        );
        result.Metric(
            "median_sectors_per_track",
            "Track length at the median block",
            disk.Zones[rates.MedianZone].SectorsPerTrack,
            "sectors"
        );
    }

    private static void AddCharts(ResultBuilder result, Drive drive)
    {
        var disk = drive.Geometry;
        var rates = new RateProfile(disk);
        var worst = rates.LargestError(rates.LinearRate);
        var edges = Enumerable.Range(0, disk.Zones.Count + 1).ToList();

        result.Chart(
            DriveViews.RateByBlock([
                .. DriveViews.Steps(disk, disk.FirstBlock),
                Line("Linear estimate", SeriesStyle.Reference, rates.LinearRate, disk.CapacitySectors) with
                {
                    Secondary = true,
                },
                Series.Create(
                    $"Its largest error, {100 * worst.Share:0.0}%",
                    SeriesStyle.Markers,
                    [(worst.Block, disk.SustainedRate(worst.Zone))]
                ) with
                {
                    Secondary = true,
                },
                .. drive.DataSheet is { } sheet
                    ?
                    [
                        Line(
                            "Data-sheet estimate",
                            SeriesStyle.Reference,
                            sheet.SustainedRate,
                            disk.CapacitySectors
                        ) with
                        {
                            Secondary = true,
                        },
                    ]
                    : Array.Empty<Series>(),
            ])
        );

        var linear = Series.Create(
            "Linear estimate",
            SeriesStyle.Reference,
            edges.Select(zone =>
                (
                    (double)disk.FirstCylinder(zone),
                    rates.LinearRate((double)disk.FirstBlock(zone) / disk.CapacitySectors)
                )
            )
        );
        result.Chart(
            new Chart(
                "rate_by_cylinder",
                "Transfer rate by cylinder",
                new("Cylinder, from the outer edge", "cylinders"),
                DriveViews.RateAxis,
                [.. DriveViews.Steps(disk, disk.FirstCylinder), linear with { Secondary = true }]
            )
            {
                Caption =
                    "Outer cylinders hold more blocks, so the fast zones look narrower here than by block. The estimate is linear in blocks, and bends here.",
            }
        );
    }

    private static Series Line(string name, SeriesStyle style, Func<double, double> rate, long sectors) =>
        Series.Create(name, style, [(0, rate(0)), (sectors, rate(1))]);
}
