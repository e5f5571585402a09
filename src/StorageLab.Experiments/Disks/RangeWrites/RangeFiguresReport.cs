using StorageLab.Core.Results;
using StorageLab.Disks.RangeWrites;
using StorageLab.Disks.Simulation;

namespace StorageLab.Experiments.Disks;

/// <summary>The range-write paper's Figures 4 to 8 and its comparison of work, on the user's drive, block size and group.</summary>
internal sealed class RangeFigures(RangeWorkload chosen, Action<double> progress)
{
    private const int Requests = 2000;
    private const int ExpectedRuns = 90;

    private static readonly int[] Depths = [1, 2, 4, 8, 16, 32, 64];
    private static readonly Axis DepthAxis = new("Queue depth", "requests")
    {
        Categories = [.. Depths.Select(depth => $"{depth}")],
    };
    private static readonly Axis TimeAxis = new("Time per request", "ms") { Min = 0 };

    private readonly RangeWorkload basis = chosen with
    {
        Scheduler = new Hierarchical(),
        Depth = 1,
        ReadShare = 0,
        Requests = Requests,
    };
    private int runs;

    public void AddTo(ResultBuilder result)
    {
        result.Note(
            $"Each point of the figures is {Requests:N0} requests under the hierarchical scheduler, unless the chart says otherwise."
        );
        var rows = new List<object?[]>();
        var charts = new List<Chart>();
        foreach (var range in Enum.GetValues<RangeSize>())
        {
            foreach (var span in new[] { "disk", "group" })
            {
                var points = Array.ConvertAll(Depths, depth =>
                    Run(basis with { Range = range, SpansGroup = span == "group", Depth = depth })?.Totals
                );
                charts.Add(ByDepth(range, span, points));
                rows.AddRange(
                    Depths.Zip(points, (depth, it) =>
                        new object?[]
                        {
                            range.ToString().ToLowerInvariant(),
                            span,
                            depth,
                            it?.MeanSeekMs,
                            it?.MeanRotationMs,
                            it?.MeanTransferMs,
                            it?.MeanOverheadMs,
                            it?.MeanServiceMs,
                        }
                    )
                );
            }
        }

        // One scale for all six, so that their heights compare.
        charts.ForEach(chart =>
            result.Chart(chart with { Y = TimeAxis with { Max = 1.05 * rows.Max(row => (double?)row[^1]) } })
        );
        result.Table(
            "by_depth",
            Table.Create(
                "Time per write, by range, span and queue depth",
                [
                    new("range", "Range"),
                    new("span", "Span"),
                    new("queue_depth", "Queue depth"),
                    new("seek_ms", "Seek", "ms"),
                    new("rotation_ms", "Rotation", "ms"),
                    new("transfer_ms", "Transfer", "ms"),
                    new("overhead_ms", "Commands and bus", "ms"),
                    new("service_ms", "Service", "ms"),
                ],
                rows
            )
        );
        result.Warn(
            rows.Exists(row => row[^1] is null)
                ?
                [
                    "Some points of the figures have no value: at that queue depth a range fills up before a barrier frees it.",
                ]
                : []
        );
        result.Chart(WithReads());
        result.Chart(ByTargets());
        result.Chart(Work());
    }

    private static Chart ByDepth(RangeSize range, string span, ServiceTotals?[] points)
    {
        Series Part(string name, Func<ServiceTotals, double> ms) =>
            Series.Create(
                name,
                SeriesStyle.StackedBars,
                points.Select((it, index) => ((double)index, it is null ? double.NaN : ms(it)))
            );
        var what = range switch
        {
            RangeSize.Block => "Ordinary writes",
            RangeSize.Track => "Track-sized ranges",
            _ => "Group-sized ranges",
        };
        return new Chart(
            $"{range.ToString().ToLowerInvariant()}_over_{span}",
            $"{what}, {(span == "disk" ? "over the whole disk" : "within one group")}",
            DepthAxis,
            TimeAxis,
            [
                Part("Transfer", it => it.MeanTransferMs),
                Part("Commands and bus", it => it.MeanOverheadMs),
                Part("Rotation", it => it.MeanRotationMs),
                Part("Seek", it => it.MeanSeekMs),
            ]
        )
        {
            Caption = $"The paper's Figure {4 + (int)range}.",
        };
    }

    // A point at which a range fills up is left out; the user's own run has reported that fault if it shares it.
    private (ServiceTotals Totals, double EstimatesPerRequest)? Run(RangeWorkload workload, bool onOneTrack = false)
    {
        var done = runs++;
        void Report(double share) => progress((done + share) / ExpectedRuns);
        try
        {
            return onOneTrack ? workload.RunOnOneTrack(Report) : workload.Run(Report);
        }
        catch (RangeFullException)
        {
            return null;
        }
    }

    private Chart WithReads()
    {
        Series Mix(RangeSize range, int depth) =>
            Series.Create(
                $"{(range == RangeSize.Block ? "Ordinary" : "Track ranges")}, depth {depth}",
                range == RangeSize.Block ? SeriesStyle.Reference : SeriesStyle.Line,
                Enumerable
                    .Range(0, 6)
                    .Select(step =>
                        (
                            20.0 * step,
                            Run(
                                basis with
                                {
                                    Range = range,
                                    SpansGroup = true,
                                    Depth = depth,
                                    ReadShare = step / 5.0,
                                }
                            )?.Totals.MeanServiceMs
                                ?? double.NaN
                        )
                    )
            );
        return new Chart(
            "with_reads",
            "Mixed with reads, within one group",
            new("Share of reads", "%"),
            TimeAxis,
            [Mix(RangeSize.Block, 1), Mix(RangeSize.Track, 1), Mix(RangeSize.Block, 16), Mix(RangeSize.Track, 16)]
        )
        {
            Caption = "The paper's Figure 7. Reads have no freedom, so the gain falls as they rise.",
        };
    }

    private Chart ByTargets()
    {
        int?[] counts = [1, 2, 4, 8, 16, 32, 64, null];
        var times = counts.Select(
            (count, index) =>
                (
                    (double)index,
                    Run(
                        basis with
                        {
                            Scheduler = new ExpandAndCancel(count),
                            Requests = 200,
                        },
                        onOneTrack: true
                    )?.Totals.MeanServiceMs
                        ?? double.NaN
                )
        );
        return new Chart(
            "by_targets",
            "Few targets give most of the gain",
            new("Targets on the track", "count")
            {
                Categories = [.. counts.Select(count => count is null ? "all" : $"{count}")],
            },
            TimeAxis,
            [Series.Create("Expand and cancel", SeriesStyle.Bars, times)]
        )
        {
            Caption = "The paper's Figure 8: repeated writes to one track, each expanded to evenly spaced targets.",
        };
    }

    // Full expansion of a group is slow by its nature, so it gets few requests, and small depths.
    private Chart Work()
    {
        int[] depths = [1, 4, 16];
        Series Estimates(string name, RangeScheduler scheduler, RangeSize range) =>
            Series.Create(
                $"{name}, {range.ToString().ToLowerInvariant()}",
                scheduler is Hierarchical ? SeriesStyle.Line : SeriesStyle.Reference,
                depths.Select(depth =>
                    (
                        (double)depth,
                        Run(
                            basis with
                            {
                                Scheduler = scheduler,
                                Range = range,
                                SpansGroup = true,
                                Depth = depth,
                                Requests = 160,
                            }
                        )?.EstimatesPerRequest
                            ?? double.NaN
                    )
                )
            );
        return new Chart(
            "work",
            "The schedulers' work",
            new("Queue depth", "requests", AxisScale.Log),
            new("Estimates per request", "count", AxisScale.Log),
            [
                .. new[] { RangeSize.Track, RangeSize.Group }.SelectMany(range =>
                    new[]
                    {
                        Estimates("ECS", new ExpandAndCancel(), range),
                        Estimates("HRS", new Hierarchical(), range),
                    }
                ),
            ]
        )
        {
            Caption =
                "Both find equally good targets. Expand-and-cancel estimates every one; the hierarchical scheduler, about one a track that could win.",
        };
    }
}
