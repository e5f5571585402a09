using StorageLab.Core.Results;
using StorageLab.Disks;
using StorageLab.Experiments.Disks;
using StorageLab.FileSystems.Journaling;

namespace StorageLab.Experiments.FileSystems;

internal static class JournalCommitsCharts
{
    private const int MaxCellsPerAxis = 120;

    public static Chart RunTime(JournalCommitsOutcome outcome)
    {
        var series = new List<Series>();
        foreach (var log in JournalCommitsStudy.Logs)
        {
            double[] seconds = [outcome.Uncached[log].Seconds, outcome.Cached[log].Seconds];
            series.Add(CategorySeries.Bars(JournalCommitsReport.LogName(log), seconds));
        }

        var loadAxis = new Axis("Tables", "load") { Categories = ["Uncached", "Cached"] };
        return new Chart("run_time", "Run time", loadAxis, new("Time", "s"), series);
    }

    public static Chart WriteTimes(LogComparison cached)
    {
        var highestP99Ms = JournalCommitsStudy.Logs.Max(log => cached[log].WriteMs.Quantile(0.99));
        var series = JournalCommitsStudy.WrittenLogs.Select(log =>
            ServiceTimeViews.Cumulative(JournalCommitsReport.LogName(log), cached[log].WriteMs)
        );
        return new Chart(
            "write_times",
            "Times of journal writes, cached",
            new("Write time", "ms") { Min = 0, Max = 1.2 * highestP99Ms },
            new("Writes at most that long", "%"),
            [.. series]
        )
        {
            Caption =
                "The paper's Figure 13. Half of the writes are commit blocks; "
                + "the others carry a descriptor and about five blocks.",
        };
    }

    /// <summary>Draws Bark's table, with its rows (think times) along x and its columns (skips) along y.</summary>
    public static Chart SkipTimes(SkipTable table, Geometry geometry, int trackBytes)
    {
        var rowsInTwoRevolutions = 2 * geometry.RevolutionMs / SkipTable.ThinkStepMs;
        var rows = SampleIndexes((int)Math.Clamp(rowsInTwoRevolutions, 2, SkipTable.Rows));
        var sectorsInTwoAndAHalfTracks = 5 * trackBytes / 2 / geometry.SectorBytes;
        var columns = SampleIndexes(Math.Clamp(sectorsInTwoAndAHalfTracks / table.SkipStep, 1, table.Columns));

        var thinkMs = rows.Select(row => Math.Round(row * SkipTable.ThinkStepMs, 2));
        var skipKib = columns.Select(column => column * table.SkipStep * geometry.SectorBytes / 1024.0);
        var writeMs = columns.Select(column => ReadColumn(table, column, rows));
        return new Chart("skip_table", "Bark's table", new("Think time", "ms"), new("Skip", "KiB"), [])
        {
            HeatMap = new HeatMap("Write, ms", [.. thinkMs], [.. skipKib], Counts: []) { Values = [.. writeMs] },
            Caption =
                "The mean time of a 4 KiB write, for the first two revolutions and tracks. "
                + "Bark aims just above a cliff: below it, the sector has passed and a revolution is lost.",
        };
    }

    private static List<double?> ReadColumn(SkipTable table, int column, int[] rows) =>
        [.. rows.Select(row => Math.Round(table.MeanMs(row, column), 2))];

    /// <summary>Picks evenly spaced indexes below a count, as many as an axis has room for.</summary>
    private static int[] SampleIndexes(int count)
    {
        var stride = ((count - 1) / MaxCellsPerAxis) + 1;
        return [.. Enumerable.Range(0, count).Where(index => index % stride == 0)];
    }
}
