using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Core.Results;
using StorageLab.Core.Statistics;
using StorageLab.Core.Text;
using StorageLab.Disks;
using StorageLab.Experiments.Disks;
using StorageLab.Experiments.Inputs;
using StorageLab.FileSystems.Groups;

namespace StorageLab.Experiments.FileSystems;

internal sealed class ZoneFill : IExperiment
{
    private const int BlockBytes = 8192;
    private const int MaxSteps = 2000;
    private const int Confidence = 90;

    private static readonly IntegerParameter FirstSector = new(
        "partition_start_sectors",
        "Partition start",
        "The paper's partition starts at 655,200."
    )
    {
        Unit = "sectors",
        Default = 655_200,
        Min = 0,
        Max = 1L << 53,
    };

    private static readonly NumberParameter Size = new(
        "partition_mb",
        "Partition size",
        "Blank to reach the end of the drive."
    )
    {
        Unit = "MB",
        Min = 1,
        Max = 500_000,
    };

    private static readonly NumberParameter Large = new(
        "file_mb",
        "Measured file",
        "Written, read and removed at every step."
    )
    {
        Unit = "MB",
        Default = 100,
        Min = 0.01,
        Max = 100_000,
    };

    private static readonly NumberParameter Filler = new(
        "step_mb",
        "Step",
        "The file that is added after each measurement."
    )
    {
        Unit = "MB",
        Default = 10,
        Min = 0.01,
        Max = 100_000,
    };

    private static readonly IntegerParameter Cluster = new(
        "cluster_kib",
        "Cluster",
        "The largest request. The paper does not give it; 56 KiB is usual under SunOS 4."
    )
    {
        Unit = "KiB",
        Default = 56,
        Min = 8,
        Max = 16_384,
    };

    private static readonly IntegerParameter Group = new(
        "group_cylinders",
        "Cylinder group",
        "The paper does not give it; newfs takes 16."
    )
    {
        Unit = "cylinders",
        Default = 16,
        Min = 1,
        Max = 10_000,
    };

    private static readonly IntegerParameter Runs = new("runs", "Runs", "Of the whole experiment, for the intervals.")
    {
        Default = 10,
        Min = 1,
        Max = 1000,
        Advanced = true,
    };

    private static readonly IntegerParameter Section = new(
        "section_blocks",
        "Section",
        "FFS's maxbpg: after so many blocks, a file moves on to an emptier group."
    )
    {
        Unit = "blocks",
        Default = 2048,
        Min = 1,
        Max = 1 << 30,
        Advanced = true,
    };

    private static readonly NumberParameter Turnaround = new(
        "turnaround_ms",
        "Host turnaround",
        "From the end of one command to the start of the next. Anything up to a revolution costs a write one revolution."
    )
    {
        Unit = "ms",
        Default = 1,
        Min = 0,
        Max = 1000,
        Advanced = true,
    };

    public ExperimentDefinition Definition { get; } =
        new()
        {
            Id = "zone-fill",
            Title = "A file system filling up",
            Topic = Topics.FileSystems,
            Summary =
                "How much slower does a large file get as the file system fills, and would a straight line have predicted it?",
            Explanation =
            [
                "A simulated Berkeley Fast File System, with cylinder groups and clustering, writes a large file, reads it back with a cold cache, and removes it. Then a small file is added, and it starts again.",
                "As the outer groups fill, the large file moves inwards to slower zones. The allocator passes over groups that are fuller than the average, and so leaves holes between the small files. "
                    + "If those are large, as with groups of 32 cylinders, the large file comes back to them near the end and speeds up again, as in the paper.",
                "The calculated rate adds up the sustained rate at each of the file's blocks. The linear estimate does the same with a straight line in place of the zones.",
            ],
            Source = $"{Papers.MultiZoneDisks}, section 5",
            HigherIsBetter = ["_share_percent"],
            Parameters =
            [
                .. DriveInput.ForSimulation(usualDrive: "st11200"),
                FirstSector,
                Size,
                Large,
                Filler,
                Cluster,
                Group,
                Runs,
                Section,
                Turnaround,
                IntegerParameter.Seed,
            ],
            Examples =
            [
                new(
                    "The upward turn",
                    "With larger groups, a nearly full file system gets faster again, as the paper's did.",
                    new Dictionary<string, string> { ["group_cylinders"] = "32", ["runs"] = "2" }
                ),
            ],
        };

    public void Check(Arguments arguments) => Plan(arguments, DriveInput.LoadToSimulate(arguments));

    public void Run(RunContext context)
    {
        var arguments = context.Arguments;
        var result = context.Result;
        var plan = Plan(arguments, DriveInput.LoadToSimulate(arguments, result));
        var disk = plan.Drive.Geometry;
        var count = (int)arguments.Get(Runs);
        var progress = context.Step("Filling the file system", 0, 1);
        var runs = Enumerable
            .Range(0, count)
            .Select(run =>
                plan.Steps(new RandomSource(arguments.Get(IntegerParameter.Seed), $"run {run}"))
                    .Select(step =>
                    {
                        progress((run + 1 - ((double)step.FreeBytes / plan.Layout.Bytes)) / count);
                        return run == 0 ? step : step with { Extents = [], FillerExtents = [] };
                    })
                    .ToList()
            )
            .ToList();
        var steps =
            runs[0].Count > 0
                ? runs[0]
                : throw new InputException(
                    $"The file does not fit in the partition, of which a tenth is reserved. Lower {Large.Name}."
                );

        var line = plan.Drive.DataSheet is { } sheet
            ? sheet.SustainedRate
            : (Func<double, double>)new RateProfile(disk).LinearRate;
        var points = steps
            .Select(
                (step, index) =>
                    new Point(
                        step.FreeBytes / 1e6,
                        Estimate.Mean([.. runs.Select(run => run[index].WriteRate)], Confidence / 100.0),
                        Estimate.Mean([.. runs.Select(run => run[index].ReadRate)], Confidence / 100.0),
                        RateOver(disk, step.Extents, (zone, _) => disk.SustainedRate(zone)),
                        RateOver(disk, step.Extents, (_, sector) => line(sector / disk.CapacitySectors))
                    )
            )
            .ToList();
        Report(result, points, plan);
        result.Warn([
            .. DriveViews.SlowBus(plan.Drive),
            .. steps.Count > 2
                ? []
                : new[]
                {
                    $"The partition has room for {NumberText.Count(steps.Count, "step")}, too few to show a fall. Lower {Filler.Name} or {Large.Name}.",
                },
        ]);
        result.Note(
            $"The file system has {plan.Layout.Groups} groups of {NumberText.Bytes((double)plan.Layout.GroupBlocks * BlockBytes)}, blocks of 8 KiB and a tenth in reserve. A write's time includes the last of its data reaching the disk."
        );
        result.Chart(
            new Chart(
                "layout",
                "Where the files lie",
                FreeAxis,
                new("Block address", "sectors"),
                [
                    Strokes("Measured file", steps, step => step.Extents, 0),
                    Strokes("The file added after it", steps, step => step.FillerExtents, plan.FillerBytes / 2) with
                    {
                        Secondary = true,
                    },
                ]
            )
            {
                Caption = "The paper's Figure 8. Time runs from right to left. Higher addresses are slower.",
            }
        );
    }

    private static Axis FreeAxis => new("Free space", "MB");

    private static FillRun Plan(Arguments arguments, Drive drive)
    {
        var disk = drive.Geometry;
        var room = (disk.CapacitySectors - arguments.Get(FirstSector)) * disk.SectorBytes;
        var bytes = arguments.Find(Size) is { } megabytes ? (long)(megabytes * 1e6) : room;
        if (room <= 0 || bytes > room)
        {
            throw new ParameterException(
                room <= 0 ? FirstSector : Size,
                $"The partition must lie on the drive, which has {NumberText.Plain(disk.CapacitySectors)} sectors."
            );
        }

        if (bytes / BlockBytes > GroupLayout.MaxBlocks)
        {
            throw new ParameterException(
                Size,
                $"The rest of this drive is too large to simulate. Give a size, and a {Filler.Name} of about a fiftieth of it."
            );
        }

        if (bytes / (arguments.Get(Filler) * 1e6) > MaxSteps)
        {
            throw new ParameterException(
                Filler,
                $"Filling {NumberText.Bytes(bytes)} would take more than {NumberText.Plain(MaxSteps)} steps. Take larger steps, or set {Size.Name}."
            );
        }

        var groupBlocks = (int)
            Math.Clamp(
                arguments.Get(Group) * (double)disk.CapacityBytes / disk.Cylinders / BlockBytes,
                64,
                8 * BlockBytes
            );
        var layout = new GroupLayout(arguments.Get(FirstSector), bytes, BlockBytes, groupBlocks)
        {
            FragmentsPerBlock = Math.Clamp(BlockBytes / disk.SectorBytes, 1, 8),
            BytesPerInode = 2048,
            BitmapBlocks = 1,
            ReservedShare = 0.1,
        };
        ParameterException.Blame(Size, () => layout.Checked(disk));
        var options = new MountOptions(CacheBytes: 48 << 20, (int)arguments.Get(Cluster) << 10)
        {
            WritesFullClusters = true,
            SynchronousNames = true,
        };
        return new FillRun(
            drive,
            layout,
            new FfsPolicy((int)arguments.Get(Section)),
            options,
            (long)(arguments.Get(Large) * 1e6),
            (long)(arguments.Get(Filler) * 1e6)
        )
        {
            TurnaroundMs = arguments.Get(Turnaround),
        };
    }

    // Bytes over time, with each piece at the rate of its middle.
    private static double RateOver(
        Geometry disk,
        List<(long Sector, long Sectors)> extents,
        Func<int, double, double> rateAt
    )
    {
        const int PieceSectors = 2048;
        var zone = 0;
        var time = 0.0;
        foreach (var (first, sectors) in extents.Order())
        {
            for (long sector = first, length; sector < first + sectors; sector += length)
            {
                while (disk.FirstBlock(zone + 1) <= sector)
                {
                    zone++;
                }

                length = Math.Min(PieceSectors, Math.Min(first + sectors, disk.FirstBlock(zone + 1)) - sector);
                time += length / rateAt(zone, sector + (length / 2.0));
            }
        }

        return extents.Sum(extent => extent.Sectors) / time;
    }

    // Gaps too small to see, such as a group's inodes, are drawn over.
    private static Series Strokes(
        string name,
        List<FillStep> steps,
        Func<FillStep, List<(long Sector, long Sectors)>> extents,
        long shiftBytes
    )
    {
        var points = new List<(double X, double Y)>();
        var least = steps.Max(step => step.Extents.Max(extent => extent.Sector)) / 1000.0;
        foreach (var step in steps)
        {
            var x = (step.FreeBytes - shiftBytes) / 1e6;
            foreach (var (sector, sectors) in extents(step).Order())
            {
                var continues = points is [.., var end, _] && end.X == x && sector - end.Y < least;
                points.RemoveRange(points.Count - (continues ? 2 : 0), continues ? 2 : 0);
                points.AddRange([
                    .. continues ? [] : new[] { (x, (double)sector) },
                    (x, sector + sectors),
                    (x, double.NaN),
                ]);
            }
        }

        return Series.Create(name, SeriesStyle.Line, points);
    }

    private static void Report(ResultBuilder result, List<Point> points, FillRun plan)
    {
        // As in the paper, reads are compared at the steps where writes are fastest and slowest.
        var best = points.MaxBy(point => point.Write.Value)!;
        var worst = points.MinBy(point => point.Write.Value)!;
        double Drop(Func<Point, double> rate) => 100 * (1 - (rate(worst) / rate(best)));
        var writeDrop = Drop(point => point.Write.Value);
        var readDrop = Drop(point => point.Read.Value);
        var writeShare = 100 * points.Average(point => point.Write.Value / point.Calculated);
        var readShare = 100 * points.Average(point => point.Read.Value / point.Calculated);
        var lineError = 100 * points.Max(point => Math.Abs((point.Linear / point.Calculated) - 1));
        result.Metric("write_drop_percent", "Fall of the write rate", writeDrop, "%", headline: true);
        result.Metric("read_drop_percent", "Fall of the read rate", readDrop, "%", headline: true);
        result.Metric("write_share_percent", "Writes, of the calculated rate", writeShare, "%", headline: true);
        result.Metric("read_share_percent", "Reads, of the calculated rate", readShare, "%", headline: true);
        result.Metric(
            "calculated_drop_percent",
            "Fall of the calculated rate",
            100 * (1 - (points.Min(point => point.Calculated) / points.Max(point => point.Calculated))),
            "%"
        );
        result.Metric("linear_error_percent", "Largest error of the linear estimate", lineError, "%");
        result.Metric("slowest_at_free_mb", "Free space at the slowest write", worst.FreeMb, "MB");
        Series Measured(string name, Func<Point, Estimate> rate) =>
            Series.WithIntervals(name, points.Select(point => (point.FreeMb, rate(point)))) with
            {
                Confidence = Confidence,
            };
        result.Chart(
            new Chart(
                "rates",
                "Rates as the file system fills",
                FreeAxis,
                DriveViews.RateAxis,
                [
                    Measured("Write", point => point.Write),
                    Measured("Read", point => point.Read),
                    Series.Create(
                        "Calculated",
                        SeriesStyle.Line,
                        points.Select(point => (point.FreeMb, point.Calculated))
                    ) with
                    {
                        Secondary = true,
                    },
                    Series.Create(
                        "Linear estimate",
                        SeriesStyle.Reference,
                        points.Select(point => (point.FreeMb, point.Linear))
                    ) with
                    {
                        Secondary = true,
                    },
                ]
            )
            {
                Caption =
                    "The paper's Figure 7, with 90% intervals. They are narrow, since a simulated host has no other work.",
            }
        );

        var fourRevolutionsKib =
            4 * points.Average(point => point.Calculated) * plan.Drive.Geometry.RevolutionMs * 1e3 / 1024;
        Claim.AddTo(
            result,
            new(
                "Fall of the write rate",
                25,
                writeDrop,
                "%",
                "A lost revolution takes as long in every zone, so the more of them a write loses, the less the zones show."
            ),
            new(
                "Fall of the read rate",
                23,
                readDrop,
                "%",
                "It follows the zones that the file reaches. The paper's zone table and its group size are not published."
            ),
            new(
                "Writes, of the calculated rate",
                80,
                writeShare,
                "%",
                $"Each cluster loses a revolution, and may wait for the bus. The paper's one in five implies clusters of about {NumberText.Plain(Math.Round(fourRevolutionsKib))} KiB on this drive; it does not give their size."
            ),
            new(
                "Reads, of the calculated rate",
                95,
                readShare,
                "%",
                "The simulated host copies data in no time. A slow bus lowers the share, and so does a turnaround as long as a cluster's transfer."
            ),
            new(
                "Largest error of the linear estimate",
                7,
                lineError,
                "%",
                "It depends on the zones. Those of the catalogue's ST11200 are even, and so closer to a line than the real ones."
            ),
            new(
                "Free space at the slowest write",
                276,
                worst.FreeMb,
                "MB",
                "The turn comes when the allocator goes back to the holes that it left, and the holes grow with the groups. The paper does not give their size; with 16 cylinders there is no turn."
            )
        );
        result.Table(
            "steps",
            Table.Create(
                "Steps",
                [
                    new("free_mb", "Free", "MB"),
                    new("write_mb_s", "Write", DriveViews.Rate),
                    new("read_mb_s", "Read", DriveViews.Rate),
                    new("calculated_mb_s", "Calculated", DriveViews.Rate),
                    new("linear_mb_s", "Linear estimate", DriveViews.Rate),
                ],
                points.Select(point =>
                    new object?[] { point.FreeMb, point.Write.Value, point.Read.Value, point.Calculated, point.Linear }
                )
            )
        );
    }

    private sealed record Point(double FreeMb, Estimate Write, Estimate Read, double Calculated, double Linear);
}
