using StorageLab.Core.Results;

namespace StorageLab.Experiments.FileSystems;

/// <summary>The figures that Van Meter measured on a file system that fills up.</summary>
internal static class ZoneFillFigures
{
    public static readonly PaperFigure WriteDrop = FromMetric("zone-fill-write-drop", ZoneFillMetrics.WriteDrop, 25);

    public static readonly PaperFigure ReadDrop = FromMetric("zone-fill-read-drop", ZoneFillMetrics.ReadDrop, 23);

    public static readonly PaperFigure WriteShare = FromMetric("zone-fill-write-share", ZoneFillMetrics.WriteShare, 80);

    public static readonly PaperFigure ReadShare = FromMetric("zone-fill-read-share", ZoneFillMetrics.ReadShare, 95);

    public static readonly PaperFigure LinearError = FromMetric(
        "zone-fill-linear-error",
        ZoneFillMetrics.LinearError,
        7
    );

    public static readonly PaperFigure FreeAtSlowestWrite = FromMetric(
        "zone-fill-free-at-slowest-write",
        ZoneFillMetrics.FreeAtSlowestWrite,
        276
    );

    private static PaperFigure FromMetric(string id, MetricDefinition metric, double value) =>
        new(id, metric.Label, value, metric.Unit);
}
