using StorageLab.Core.Results;
using StorageLab.Disks.RangeWrites;

namespace StorageLab.Experiments.Disks;

/// <summary>Draws the range-write paper's Figures 4 to 8, and its comparison of the schedulers' work.</summary>
internal static class RangeFiguresReport
{
    private const double AxisHeadroom = 1.05;

    private static readonly Axis TimeAxis = new("Time per request", "ms") { Min = 0 };

    public static void AddTo(ResultBuilder result, RangeFiguresOutcome outcome)
    {
        result.Note(
            $"Each point of the figures is {RangeFiguresStudy.RequestsPerPoint:N0} requests "
                + "under the hierarchical scheduler, unless the chart says otherwise."
        );
        AddDepthCurves(result, outcome.ByDepth);
        result.Chart(ReadMixChart(outcome.WithReads));
        result.Chart(TargetsChart(outcome.ByTargets));
        result.Chart(WorkChart(outcome.Work));
    }

    private static void AddDepthCurves(ResultBuilder result, IReadOnlyList<DepthCurve> curves)
    {
        var points = curves.SelectMany(curve => curve.Points).ToList();

        // All six charts have one scale, so that their heights compare.
        var maxServiceMs = points.Max(point => point.Means?.ServiceMs);
        var timeAxis = TimeAxis with { Max = AxisHeadroom * maxServiceMs };
        foreach (var curve in curves)
        {
            result.Chart(DepthChart(curve, timeAxis));
        }

        result.Table("by_depth", DepthTable(curves));
        if (points.Exists(point => point.Means is null))
        {
            result.Warn(
                "Some points of the figures have no value: "
                    + "at that queue depth a range fills up before a barrier frees it."
            );
        }
    }

    private static Chart DepthChart(DepthCurve curve, Axis timeAxis)
    {
        var (writes, figure) = DescribeRange(curve.Range);
        var span = curve.SpansGroup ? "within one group" : "over the whole disk";
        var name = $"{RangeId(curve.Range)}_over_{SpanId(curve)}";
        var depthAxis = new Axis("Queue depth", "requests")
        {
            Categories = [.. curve.Points.Select(point => $"{point.Depth}")],
        };
        Series[] parts =
        [
            StackedPart("Transfer", curve, point => point.Means?.TransferMs),
            StackedPart("Commands and bus", curve, point => point.Means?.OverheadMs),
            StackedPart("Rotation", curve, point => point.Means?.RotationMs),
            StackedPart("Seek", curve, point => point.Means?.SeekMs),
        ];
        return new Chart(name, $"{writes}, {span}", depthAxis, timeAxis, parts)
        {
            Caption = $"The paper's Figure {figure}.",
        };
    }

    private static (string Writes, int Figure) DescribeRange(RangeSize range) =>
        range switch
        {
            RangeSize.Block => ("Ordinary writes", 4),
            RangeSize.Track => ("Track-sized ranges", 5),
            _ => ("Group-sized ranges", 6),
        };

    private static Series StackedPart(string name, DepthCurve curve, Func<DepthPoint, double?> partMs)
    {
        var timesMs = curve.Points.Select(point => partMs(point) ?? double.NaN);
        return CategorySeries.StackedBars(name, timesMs);
    }

    private static Table DepthTable(IReadOnlyList<DepthCurve> curves)
    {
        Column[] columns =
        [
            new("range", "Range"),
            new("span", "Span"),
            new("queue_depth", "Queue depth"),
            new("seek_ms", "Seek", "ms"),
            new("rotation_ms", "Rotation", "ms"),
            new("transfer_ms", "Transfer", "ms"),
            new("overhead_ms", "Commands and bus", "ms"),
            new("service_ms", "Service", "ms"),
        ];
        var rows = curves.SelectMany(curve => curve.Points, ToRow);
        return Table.Create("Time per write, by range, span and queue depth", columns, rows);
    }

    private static object?[] ToRow(DepthCurve curve, DepthPoint point) =>
        [
            RangeId(curve.Range),
            SpanId(curve),
            point.Depth,
            point.Means?.SeekMs,
            point.Means?.RotationMs,
            point.Means?.TransferMs,
            point.Means?.OverheadMs,
            point.Means?.ServiceMs,
        ];

    private static Chart ReadMixChart(IReadOnlyList<ReadMixCurve> curves)
    {
        var shareAxis = new Axis("Share of reads", "%");
        Series[] series = [.. curves.Select(ReadMixSeries)];
        return new Chart("with_reads", "Mixed with reads, within one group", shareAxis, TimeAxis, series)
        {
            Caption = "The paper's Figure 7. Reads have no freedom, so the gain falls as they rise.",
        };
    }

    private static Series ReadMixSeries(ReadMixCurve curve)
    {
        var isOrdinary = curve.Range == RangeSize.Block;
        var writes = isOrdinary ? "Ordinary" : "Track ranges";
        var style = isOrdinary ? SeriesStyle.Reference : SeriesStyle.Line;
        var points = curve.Points.Select(point => ((double)point.ReadPercent, point.Means?.ServiceMs ?? double.NaN));
        return Series.Create($"{writes}, depth {curve.Depth}", style, points);
    }

    private static Chart TargetsChart(IReadOnlyList<TargetsPoint> points)
    {
        var labels = points.Select(point => point.Targets is null ? "all" : $"{point.Targets}");
        var targetsAxis = new Axis("Targets on the track", "count") { Categories = [.. labels] };
        var timesMs = points.Select(point => point.Means?.ServiceMs ?? double.NaN);
        var series = CategorySeries.Bars("Expand and cancel", timesMs);
        return new Chart("by_targets", "Few targets give most of the gain", targetsAxis, TimeAxis, [series])
        {
            Caption = "The paper's Figure 8: repeated writes to one track, each expanded to evenly spaced targets.",
        };
    }

    private static Chart WorkChart(IReadOnlyList<SchedulerWorkCurve> curves)
    {
        var depthAxis = new Axis("Queue depth", "requests", AxisScale.Log);
        var estimatesAxis = new Axis("Estimates per request", "count", AxisScale.Log);
        return new Chart("work", "The schedulers' work", depthAxis, estimatesAxis, [.. curves.Select(WorkSeries)])
        {
            Caption =
                "Both find equally good targets. Expand-and-cancel estimates every one; "
                + "the hierarchical scheduler, about one a track that could win.",
        };
    }

    private static Series WorkSeries(SchedulerWorkCurve curve)
    {
        var isHierarchical = curve.Scheduler is Hierarchical;
        var scheduler = isHierarchical ? "HRS" : "ECS";
        var style = isHierarchical ? SeriesStyle.Line : SeriesStyle.Reference;
        var points = curve.Points.Select(point => ((double)point.Depth, point.Means?.Estimates ?? double.NaN));
        return Series.Create($"{scheduler}, {RangeId(curve.Range)}", style, points);
    }

    private static string RangeId(RangeSize range) => range.ToString().ToLowerInvariant();

    private static string SpanId(DepthCurve curve) => curve.SpansGroup ? "group" : "disk";
}
