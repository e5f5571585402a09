using StorageLab.Core.Results;
using StorageLab.Core.Text;
using StorageLab.FileSystems.Lfs;

namespace StorageLab.Experiments.FileSystems;

internal static class LfsCleaningCharts
{
    public static Chart SegmentMap(LfsStatistics statistics)
    {
        var cleanSegments = statistics.Map.Select(frame => (frame.AtMs / 1000, (double)frame.CleanSegments));
        var frames = statistics.Map.Select(frame => new CellFrame(
            NumberText.Duration(frame.AtMs / 1000),
            frame.LivePercent
        ));
        var cells = statistics.Map[0].LivePercent.Count;
        var segmentsPerCell = NumberText.Count((long)Math.Ceiling((double)statistics.Segments / cells), "segment");
        return new Chart(
            "segment_map",
            "Segments over time",
            new("Time", "s"),
            new("Clean segments", "count") { Min = 0 },
            [Series.Create("Clean segments", SeriesStyle.Line, cleanSegments)]
        )
        {
            Caption = $"The map runs from the outer edge inwards, with {segmentsPerCell} to a cell.",
            Cells = new CellMap("live", "clean", [.. frames]),
        };
    }

    public static Chart OnDemand(IEnumerable<OnDemandCurve> curves) =>
        new(
            "on_demand",
            "How full may it get?",
            new("Utilization", "share"),
            new("Cleaning on demand", "%") { Min = 0 },
            [.. curves.Select(OnDemandSeries)]
        )
        {
            Caption = "One line an idle threshold. A point is missing where the data does not fit.",
        };

    private static Series OnDemandSeries(OnDemandCurve curve)
    {
        var points = curve.Points.Select(point => (point.Utilization, 100 * point.Share));
        return Series.Create($"After {NumberText.Plain(curve.ThresholdSeconds)} s", SeriesStyle.Line, points);
    }
}
