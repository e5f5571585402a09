using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Core.Results;
using StorageLab.Core.Text;
using StorageLab.Disks;
using StorageLab.Disks.Placement;
using StorageLab.Experiments.Inputs;
using StorageLab.Experiments.Samples;

namespace StorageLab.Experiments.Disks;

internal sealed class ZonePlacement : IExperiment
{
    private static readonly TraceInput Input = new(MediaServerSample.Sample);

    private static readonly NumberParameter LearnShare = new(
        "learn_share",
        "Part to learn from",
        "This share of the requests, from the start, chooses the data. The rest judges the choice."
    )
    {
        Default = 0.5,
        Min = 0.01,
        Max = 0.99,
    };

    private static readonly NumberParameter MovedShare = new(
        "moved_share",
        "Data to move",
        "As a share of the extents that the first part touches."
    )
    {
        Default = 0.25,
        Min = 0,
        Max = 1,
    };

    private static readonly NumberParameter Large = new(
        "large_kib",
        "Large",
        "Data is large where requests, or runs of requests that follow each other on the disk, reach this size."
    )
    {
        Unit = "KiB",
        Default = 64,
        Min = 0,
        Max = 1 << 20,
    };

    private static readonly IntegerParameter FirstBlock = new(
        "first_block",
        "Guarantee from",
        "The first block of the range for which a rate is guaranteed."
    )
    {
        Unit = "sectors",
        Default = 0,
        Min = 0,
        Max = 1L << 53,
    };

    private static readonly IntegerParameter LastBlock = new(
        "last_block",
        "Guarantee to",
        "Its last block. Blank for the drive's last."
    )
    {
        Unit = "sectors",
        Min = 0,
        Max = 1L << 53,
    };

    private static readonly IntegerParameter Extent = new(
        "extent_kib",
        "Extent",
        "The unit in which data is counted and moved."
    )
    {
        Unit = "KiB",
        Default = 1024,
        Min = 4,
        Max = 1 << 20,
        Advanced = true,
    };

    private static readonly IntegerParameter StreamRequest = new(
        "guarantee_request_kib",
        "Request size of the guarantee",
        "Streams that share the drive seek for every request."
    )
    {
        Unit = "KiB",
        Default = 256,
        Min = 1,
        Max = 1 << 20,
        Advanced = true,
    };

    private static readonly double[] CurveShares = [0.05, 0.1, 0.25, 0.5, 0.75, 1];

    public ExperimentDefinition Definition { get; } =
        new()
        {
            Id = "zone-placement",
            Title = "Hot data on the outer zones",
            Topic = Topics.Disks,
            Summary =
                "Would moving the busiest data to the fast edge of the drive pay, and what rate can a range of blocks promise?",
            Explanation =
            [
                "The first part of the trace ranks the extents: by their requests for hot data, and by the bytes that they move in large transfers for hot and large data. The best change places with the outermost extents. "
                    + "The rest of the trace is then replayed, one request at a time, before and after the move.",
                "Moving data together shortens seeks wherever it goes. So the same data is also moved to the inner edge: what the zones are worth shows in the transfer times of the two.",
                "A guaranteed rate is that of the slowest place in a range of blocks, and not the drive's average.",
            ],
            Source = $"{Papers.MultiZoneDisks}, section 6.2",
            HigherIsBetter = ["_gain_percent", "_mb_s"],
            Parameters =
            [
                Input.Trace,
                .. DriveInput.ForSimulation(usualDrive: "st11200"),
                LearnShare,
                MovedShare,
                Large,
                FirstBlock,
                LastBlock,
                Extent,
                StreamRequest,
                TraceOnDisk.Oversize with
                {
                    Advanced = true,
                },
                .. Input.Options(),
            ],
        };

    public void Check(Arguments arguments)
    {
        TraceOnDisk.Check(Input.Trace, Input.Check(arguments, needsTimes: false));
        var last = DriveInput.LoadToSimulate(arguments).Geometry.CapacitySectors - 1;
        if (arguments.Find(LastBlock) > last || arguments.Get(FirstBlock) > (arguments.Find(LastBlock) ?? last))
        {
            throw new ParameterException(
                arguments.Find(LastBlock) > last ? LastBlock : FirstBlock,
                $"The range must run upwards and end at or before the drive's last block, {last}."
            );
        }
    }

    public void Run(RunContext context)
    {
        var arguments = context.Arguments;
        var result = context.Result;
        var drive = DriveInput.LoadToSimulate(arguments, result);
        var survey = Input.Source(arguments).Survey(context.Step("Reading the trace", 0, 0.1));
        TraceInput.Describe(result, survey);
        long Sectors(double kib) => Math.Max(1, (long)(kib * 1024 / drive.Geometry.SectorBytes));
        var study = new PlacementStudy(
            arguments,
            drive,
            survey,
            (long)Math.Max(1, arguments.Get(LearnShare) * survey.Totals.Requests),
            Sectors(arguments.Get(Extent))
        );
        var (past, future) = study.Count(
            result,
            Sectors(arguments.Get(Large)),
            context.Step("Ranking the extents", 0.1, 0.2)
        );

        var share = arguments.Get(MovedShare);
        var original = study.Add("As traced", []);
        var hot = study.Add("Hot, outer", past.Hot(share));
        var large = study.Add("Hot and large, outer", past.HotAndLarge(share));
        var inner = study.Add("Hot, inner", past.Hot(share), outwards: false);
        var hindsight = study.Add("Hot with hindsight, outer", future.Hottest(hot.Chosen.Count));
        var curves = CurveShares
            .Select(moved =>
                (Share: moved, Hot: study.Add("", past.Hot(moved)), Large: study.Add("", past.HotAndLarge(moved)))
            )
            .ToList();
        study.Replay(context.Step("Replaying the rest", 0.2, 0.95));

        double Gain(Layout layout) => 100 * (1 - (layout.Totals.BusyMs / original.Totals.BusyMs));
        result.Metric("hot_gain_percent", "Time saved by moving hot data", Gain(hot), "%", headline: true);
        result.Metric(
            "hot_large_gain_percent",
            "Time saved by moving hot and large data",
            Gain(large),
            "%",
            headline: true
        );
        result.Metric(
            "zone_gain_percent",
            "Time saved at the outer edge against the inner",
            100 * (1 - (hot.Totals.BusyMs / inner.Totals.BusyMs)),
            "%",
            headline: true
        );
        AddGuarantee(
            result,
            drive,
            arguments.Get(FirstBlock),
            (arguments.Find(LastBlock) + 1) ?? drive.Geometry.CapacitySectors,
            Sectors(arguments.Get(StreamRequest))
        );
        result.Metric(
            "hindsight_gain_percent",
            "Time saved by moving what turns out to be hottest",
            Gain(hindsight),
            "%"
        );
        result.Metric(
            "original_service_ms",
            "Mean service time as traced",
            original.Totals.BusyMs / future.Requests,
            "ms"
        );
        result.Metric("judged_requests", "Requests judged", future.Requests);
        var savedSeconds = (original.Totals.BusyMs - hot.Totals.BusyMs) / 1e3;
        var moveSeconds = study.MoveSeconds(hot);
        result.Metric("move_s", "Time to move the hot data", moveSeconds, "s");
        result.Finding(
            $"Moving the hot data takes {NumberText.Duration(moveSeconds)} of the drive's time, and {(savedSeconds < 0 ? "costs" : "saves")} {NumberText.Duration(Math.Abs(savedSeconds))} over the rest of the trace."
        );
        result.Warn(
            large.Chosen.Count > 0 || share == 0
                ? []
                :
                [
                    $"No transfer in the first part reaches {NumberText.Plain(arguments.Get(Large))} KiB, so nothing is hot and large.",
                ]
        );
        result.Warn(
            survey.EndOffsetBytes * survey.Devices.Count > drive.Geometry.CapacityBytes / 2
                ? []
                :
                [
                    "The trace lies on the outer half of this drive already, so little of the gain can come from the zones. Choose a drive of the traced one's size.",
                ]
        );

        Layout[] shown = [original, hot, large, inner, hindsight];
        Series Part(string name, Func<Layout, double> meanMs) =>
            Series.Create(
                name,
                SeriesStyle.StackedBars,
                shown.Select(
                    (layout, index) => ((double)index, meanMs(layout) * layout.Totals.Requests / future.Requests)
                )
            );
        result.Chart(
            new Chart(
                "placements",
                "Where the time goes",
                new("Placement", "layout") { Categories = [.. shown.Select(layout => layout.Name)] },
                new("Mean service time", "ms"),
                [
                    Part("Seek", it => it.Totals.MeanSeekMs),
                    Part("Rotation", it => it.Totals.MeanRotationMs),
                    Part("Transfer", it => it.Totals.MeanTransferMs),
                    Part("Commands and bus", it => it.Totals.MeanOverheadMs),
                ]
            )
            {
                Caption = "Faster zones shorten the transfer alone. A shorter seek comes from moving data together.",
            }
        );
        result.Chart(
            new Chart(
                "gain_by_share",
                "Gain against the data moved",
                new("Extents moved, of those touched", "%"),
                new("Time saved", "%"),
                [
                    Series.Create("Hot", SeriesStyle.Line, curves.Select(it => (100 * it.Share, Gain(it.Hot)))),
                    Series.Create(
                        "Hot and large",
                        SeriesStyle.Line,
                        curves.Select(it => (100 * it.Share, Gain(it.Large)))
                    ),
                ]
            )
            {
                Caption = "Data that stays behind is now far from the data that moved, so a small move can cost time.",
            }
        );
        Claim.AddTo(
            result,
            new(
                "Time saved by moving hot data",
                null,
                Gain(hot),
                "%",
                "The paper proposes the move, and does not measure it."
            ),
            new(
                "Transfer time saved at the outer edge against the inner",
                43,
                100 * (1 - (hot.TransferMs / inner.TransferMs)),
                "%",
                "The paper's figure is the fall across its whole drive: the most there is to gain, if all requests hit moved data."
            )
        );
        result.Table(
            "placements",
            Table.Create(
                "Placements",
                [
                    new("placement", "Placement"),
                    new("chosen_mb", "Data chosen", "MB"),
                    new("hit_percent", "Later requests on it", "%"),
                    new("service_ms", "Mean service time", "ms"),
                    new("gain_percent", "Time saved", "%"),
                ],
                shown.Select(layout =>
                    new object?[]
                    {
                        layout.Name,
                        layout.Chosen.Count * arguments.Get(Extent) * 1024 / 1e6,
                        100 * future.ShareOn(layout.Chosen),
                        layout.Totals.BusyMs / future.Requests,
                        Gain(layout),
                    }
                )
            )
        );
    }

    private static void AddGuarantee(ResultBuilder result, Drive drive, long first, long end, long requestSectors)
    {
        var guarantee = new RateGuarantee(drive, first, end);
        var sequential = guarantee.Sequential(requestSectors);
        result.Metric("guaranteed_mb_s", "Guaranteed rate of one stream", sequential, DriveViews.Rate, headline: true);
        result.Metric(
            "slowest_zone_mb_s",
            "Sustained rate of the range's slowest zone",
            guarantee.SlowestZone,
            DriveViews.Rate
        );
        result.Metric(
            "guaranteed_scattered_mb_s",
            "Guaranteed rate of streams that share the range",
            Math.Min(sequential, guarantee.Scattered(requestSectors)),
            DriveViews.Rate
        );
        var disk = drive.Geometry;
        result.Warn(DriveViews.SlowBus(drive));
        result.Chart(
            new Chart(
                "guarantee",
                "Guaranteed rate over the range",
                new("Block address", "sectors"),
                DriveViews.RateAxis,
                [
                    DriveViews.Steps(disk, disk.FirstBlock)[0],
                    Series.Create("Guaranteed", SeriesStyle.Reference, [(first, sequential), (end, sequential)]),
                ]
            )
            {
                Caption =
                    "A stream that may lie anywhere in the range can be promised only the slowest zone's rate, less what commands and the bus take.",
            }
        );
    }
}
