using StorageLab.Core.Results;
using StorageLab.Core.Statistics;
using StorageLab.Core.Text;
using StorageLab.FileSystems.Lfs;

namespace StorageLab.Experiments.FileSystems;

internal sealed record LfsRun(LfsOptions Options, LfsStatistics Counts)
{
    public string Mode => Options.IsSynchronous ? "NFS-sync" : "NFS-async";

    /// <summary>Whether the trace fills the unused space twice over, and so says something about cleaning.</summary>
    public bool IsLongEnough => Counts.NewBytes >= 2 * Counts.UnusedBytes;
}

/// <summary>The metrics of one replay, and the paper's figures.</summary>
internal sealed class LfsReport(ResultBuilder result, LfsRun run)
{
    private const int BinsPerDecade = 5;

    private readonly LfsStatistics counts = run.Counts;

    private double VolumeBytes => (double)counts.Segments * run.Options.SegmentBytes;

    public void AddMetrics(double fullRate)
    {
        result.Metric("on_demand_share", "Share of cleaning on demand", counts.OnDemandShare, headline: true);
        result.Metric("write_cost", "Write cost", counts.WriteCost(fullRate), "×", headline: true);
        result.Metric("write_amplification", "Write amplification", counts.WriteAmplification, "×", headline: true);
        result.Metric(
            "cleaner_interference",
            "Cleaner requests ahead of a user's",
            counts.Interference,
            headline: true
        );
        result.Metric(
            "write_cost_bytes",
            "Write cost in bytes read and written",
            (double)(counts.WrittenBytes + counts.CleanerReadBytes) / counts.NewBytes,
            "×"
        );
        result.Metric("cleaned_on_demand", "Segments cleaned on demand", counts.CleanedOnDemand);
        result.Metric("cleaned_in_background", "Segments cleaned in the background", counts.CleanedInBackground);
        result.Metric("emptied_segments", "Segments that emptied by themselves", counts.Emptied);
        result.Metric("gaps_over_threshold", "Idle gaps over the threshold", counts.GapsOverThreshold);
        result.Metric(
            "p_twice_threshold",
            "Share of them over twice the threshold",
            Estimate.Proportion(counts.GapsOverTwiceThreshold, counts.GapsOverThreshold),
            whyMissing: "no gap is longer than the threshold"
        );
        result.Metric("max_dirty_mb", "Most written between two such gaps", counts.DirtyBytes.Max / 1e6, "MB");
        result.Metric("mean_queue_ms", "Mean queueing delay", counts.QueueDelaysMs.Mean, "ms");
        result.Metric("p99_queue_ms", "99th percentile of the delay", counts.QueueDelaysMs.Quantile(0.99), "ms");
        result.Metric(
            "undelayed_percent",
            "Requests with no delay",
            100.0 * counts.QueueDelaysMs.CountsUpTo([0]).Single() / counts.QueueDelaysMs.Count,
            "%"
        );
        result.Metric(
            "log_write_mb_s",
            "Rate of users' log writes",
            counts.LogWrites.Bytes / counts.LogWrites.Ms / 1000,
            "MB/s"
        );
        if (counts.Reads > 0)
        {
            result.Metric("cache_hit_percent", "Reads from the cache", 100.0 * counts.CacheHits / counts.Reads, "%");
        }

        result.Metric("written_mb", "New data", counts.NewBytes / 1e6, "MB");
        result.Metric("volume_mb", "Volume", VolumeBytes / 1e6, "MB");
        result.Metric("unused_mb", "Unused space", counts.UnusedBytes / 1e6, "MB");
    }

    public void Describe(FileActivity trace, long driveBytes)
    {
        result.Note(
            $"The volume has {NumberText.Count(counts.Segments, "segment")}, spread over the whole drive. The trace's data reaches {NumberText.Bytes(trace.PeakBytes)}"
                + (
                    counts.FillerBytes > run.Options.SegmentBytes
                        ? $", and {NumberText.Bytes(counts.FillerBytes)} that it never touches make up the utilization."
                        : "."
                )
        );
        result.Warn(
            VolumeBytes > driveBytes
                ?
                [
                    $"The volume has {NumberText.Bytes(VolumeBytes)} and the drive {NumberText.Bytes(driveBytes)}. It is timed as a larger drive of the same speed.",
                ]
                : []
        );
        result.Warn(
            run.IsLongEnough
                ? []
                :
                [
                    $"The trace writes {NumberText.Bytes(counts.NewBytes)}, less than twice the unused space, which starts clean. A longer one would need more cleaning.",
                ]
        );
        result.Warn(
            counts.CleanedOnDemand + counts.CleanedInBackground == 0
                ? ["No segment needed cleaning, so on_demand_share is zero."]
                : []
        );
        result.Warn(
            counts.QueueDelaysMs.Max > 60_000
                ?
                [
                    $"The drive falls up to {NumberText.Duration(counts.QueueDelaysMs.Max / 1000)} behind the trace, and the backlog hides idle time. Try a faster drive or a lower utilization.",
                ]
                : []
        );
    }

    public void AddMap() =>
        result.Chart(
            new Chart(
                "segment_map",
                "Segments over time",
                new("Time", "s"),
                new("Clean segments", "count") { Min = 0 },
                [
                    Series.Create(
                        "Clean segments",
                        SeriesStyle.Line,
                        counts.Map.Select(frame => (frame.AtMs / 1000, (double)frame.CleanSegments))
                    ),
                ]
            )
            {
                Caption =
                    $"The map runs from the outer edge inwards, with {NumberText.Count((long)Math.Ceiling((double)counts.Segments / counts.Map[0].LivePercent.Count), "segment")} to a cell.",
                Cells = new CellMap(
                    "live",
                    "clean",
                    [
                        .. counts.Map.Select(frame => new CellFrame(
                            NumberText.Duration(frame.AtMs / 1000),
                            frame.LivePercent
                        )),
                    ]
                ),
            }
        );

    /// <summary><paramref name="other"/> is the same replay with the other way of writing, if there is one.</summary>
    public void AddDistributions(LfsRun? other)
    {
        LfsRun[] runs = other is null ? [run] : [run, other];
        Add(
            runs,
            it => it.IdleGapsMs,
            "idle_gaps",
            "Idle gaps",
            new("Gap length", "s", AxisScale.Log),
            (1000, 0.01),
            "The paper's Figures 2 and 3. Gaps under 10 ms are left out.",
            "The paper's Figure 4, with gaps of all lengths."
        );
        Add(
            runs,
            it => it.DirtyBytes,
            "dirty_data",
            "Data written between chances to clean",
            new("New data", "MB", AxisScale.Log),
            (1e6, 1e-4),
            "The paper's Figures 5 and 6. The largest must fit in the clean segments.",
            "The paper's Figure 7."
        );
        Add(
            runs,
            it => it.QueueDelaysMs,
            "queue_delays",
            "Queueing delays",
            new("Delay", "ms", AxisScale.Log),
            (1, 0.1),
            "The paper's Figures 8 and 9. Delays under 0.1 ms are left out.",
            "The paper's Figure 10. It starts at the share with no delay."
        );
    }

    private void Add(
        LfsRun[] runs,
        Func<LfsStatistics, StreamingDistribution> pick,
        string name,
        string title,
        Axis axis,
        (double Unit, double From) scale,
        string histogram,
        string cumulative
    )
    {
        var edges = LogGrid.Covering(
            scale.From,
            Math.Max(10 * scale.From, runs.Max(it => pick(it.Counts).Max) / scale.Unit),
            BinsPerDecade
        );
        var curves = runs.Select(it =>
                (
                    it.Mode,
                    IsOther: it != run,
                    Total: pick(it.Counts).Count,
                    UpTo: pick(it.Counts).CountsUpTo(edges.Select(edge => edge * scale.Unit)).ToList()
                )
            )
            .ToList();
        result.Chart(
            new Chart(
                name,
                title,
                axis,
                new("Number in each bin", "count", AxisScale.Log),
                [
                    .. curves.Select(it =>
                        Series.Create(
                            it.Mode,
                            SeriesStyle.Markers,
                            it.UpTo.Skip(1)
                                .Select(
                                    (count, bin) =>
                                        (
                                            Math.Sqrt(edges[bin] * edges[bin + 1]),
                                            count > it.UpTo[bin] ? count - it.UpTo[bin] : double.NaN
                                        )
                                )
                        ) with
                        {
                            Secondary = it.IsOther,
                        }
                    ),
                ]
            )
            {
                Caption = histogram,
            }
        );
        result.Chart(
            new Chart(
                $"{name}_cumulative",
                $"{title}, cumulative",
                axis,
                new("Share up to this size", "%") { Min = 0, Max = 102 },
                [
                    .. curves.Select(it =>
                        Series.Create(
                            it.Mode,
                            SeriesStyle.Line,
                            edges.Zip(it.UpTo, (edge, count) => (edge, 100.0 * count / it.Total))
                        ) with
                        {
                            Secondary = it.IsOther,
                        }
                    ),
                ]
            )
            {
                Caption = cumulative,
            }
        );
    }
}
