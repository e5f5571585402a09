using StorageLab.Core.Results;
using StorageLab.Core.Statistics;
using StorageLab.Disks.Simulation;

namespace StorageLab.Experiments.Disks;

/// <summary>Gathers what a replay shows as requests complete, in fixed memory.</summary>
internal sealed class ReplayReport(Disk disk, long expectedRequests)
{
    private static readonly double[] Percentiles = [50, 90, 95, 99, 99.9];

    private readonly StreamingDistribution responses = new();
    private readonly StreamingDistribution idleGaps = new();
    private readonly TimeSeries outstanding = new();
    private readonly TimeSeries sectors = new();
    private double queueMs;
    private double totalSectors;
    private long reads;
    private long hits;

    public ServiceTotals Totals { get; } = new(disk, expectedRequests);

    public double MaxResponseMs => responses.Max;

    public static void AddBreakdown(ResultBuilder result, ServiceTotals totals, bool isRandom, bool headline)
    {
        result.Metric(
            "mean_service_ms",
            "Mean service time",
            isRandom ? totals.MeanServiceWithInterval : new Estimate(totals.MeanServiceMs, double.NaN, double.NaN),
            "ms",
            headline: true
        );
        result.Metric("mean_seek_ms", "Of which seek", totals.MeanSeekMs, "ms", headline);
        result.Metric("mean_rotation_ms", "Of which rotation", totals.MeanRotationMs, "ms", headline);
        result.Metric("mean_transfer_ms", "Of which transfer", totals.MeanTransferMs, "ms");
        result.Metric("mean_overhead_ms", "Of which commands and bus", totals.MeanOverheadMs, "ms");
    }

    /// <summary>A cumulative distribution, with more points towards its upper end.</summary>
    public static Series Cumulative(string name, StreamingDistribution values, double unit = 1)
    {
        var shares = Enumerable
            .Range(0, 99)
            .Select(step => step / 100.0)
            .Concat(Enumerable.Range(0, 11).Select(step => 0.99 + (step / 1000.0)))
            .ToList();
        return Series.Create(
            name,
            SeriesStyle.Line,
            values.Quantiles(shares).Zip(shares, (value, share) => (value > 0 ? value / unit : double.NaN, 100 * share))
        );
    }

    public void Add(in DiskRequest request, in Service service)
    {
        // Below a microsecond, a gap is rounding.
        if (service.StartMs - Totals.BusyUntilMs > 1e-3)
        {
            idleGaps.Add(service.StartMs - Totals.BusyUntilMs);
        }

        Totals.Add(service);
        responses.Add(service.EndMs - request.ArrivalMs);
        outstanding.AddInterval(request.ArrivalMs, service.EndMs);
        sectors.Add(service.EndMs, request.Sectors);
        queueMs += service.StartMs - request.ArrivalMs;
        totalSectors += request.Sectors;
        reads += request.IsWrite ? 0 : 1;
        hits += service.IsHit ? 1 : 0;
    }

    public void AddTo(ResultBuilder result, bool isRandom)
    {
        var count = Totals.Requests;
        var elapsedMs = Totals.BusyUntilMs;
        AddBreakdown(result, Totals, isRandom, headline: false);
        result.Metric("mean_queue_ms", "Mean wait before service", queueMs / count, "ms");
        result.Metric("mean_response_ms", "Mean response time", responses.Mean, "ms", headline: true);
        foreach (
            var (percent, ms) in Percentiles.Zip(responses.Quantiles(Percentiles.Select(percent => percent / 100)))
        )
        {
            result.Metric(
                $"p{$"{percent}".Replace(".", "", StringComparison.Ordinal)}_response_ms",
                $"{percent}th percentile",
                ms,
                "ms",
                headline: percent == 99
            );
        }

        result.Metric("max_response_ms", "Longest response", responses.Max, "ms");
        result.Metric("throughput_per_s", "Throughput", count / elapsedMs * 1000, "1/s", headline: true);
        result.Metric(
            "throughput_mb_s",
            "Data rate",
            totalSectors * disk.Geometry.SectorBytes / elapsedMs / 1000,
            "MB/s"
        );
        result.Metric("busy_percent", "Time busy", 100 * Totals.BusyMs / elapsedMs, "%", headline: true);
        result.Metric("mean_queue_length", "Mean requests outstanding", responses.Sum / elapsedMs);
        if (reads > 0)
        {
            result.Metric("read_hit_percent", "Reads wholly from the cache", 100.0 * hits / reads, "%");
        }

        result.Metric("idle_gaps", "Idle gaps", idleGaps.Count);
        result.Metric("requests", "Requests", count);
        result.Metric("elapsed_s", "Simulated time", elapsedMs / 1000, "s");
        AddCharts(result);
    }

    private void AddCharts(ResultBuilder result)
    {
        var upTo = new Axis("Share up to this length", "%") { Min = 0, Max = 102 };
        result.Chart(
            new Chart(
                "response_times",
                "Response times",
                new("Response time", "ms", AxisScale.Log),
                upTo,
                [Cumulative("Requests", responses)]
            )
            {
                Caption = "From a request's arrival to its completion, with its wait in the queue.",
            }
        );
        (string Name, double Ms)[] parts =
        [
            ("Queue", queueMs / Totals.Requests),
            ("Seek", Totals.MeanSeekMs),
            ("Rotation", Totals.MeanRotationMs),
            ("Transfer", Totals.MeanTransferMs),
            ("Commands and bus", Totals.MeanOverheadMs),
        ];
        result.Chart(
            new Chart(
                "breakdown",
                "Where a request's time goes",
                new("Part", "category") { Categories = [.. parts.Select(part => part.Name)] },
                new("Mean time", "ms") { Min = 0 },
                [Series.Create("Mean time", SeriesStyle.Bars, parts.Select((part, index) => ((double)index, part.Ms)))]
            )
            {
                Caption =
                    "All but the queue add up to the service time. A cached write's mechanics count, though the host does not wait for them.",
            }
        );
        result.Chart(OverTime("queue_length", "Queue length", new("Mean outstanding", "requests"), outstanding, 1));
        result.Chart(
            OverTime("throughput", "Throughput", new("Data rate", "MB/s"), sectors, disk.Geometry.SectorBytes / 1000.0)
        );
        if (idleGaps.Count > 0)
        {
            result.Chart(
                new Chart(
                    "idle_gaps",
                    "Idle gaps",
                    new("Gap length", "s", AxisScale.Log),
                    upTo,
                    [Cumulative("Gaps", idleGaps, unit: 1000)]
                )
            );
        }
    }

    // The last bin is only partly run through, and is divided by that part.
    private Chart OverTime(string name, string title, Axis axis, TimeSeries series, double factor)
    {
        var edges = Enumerable
            .Range(0, series.Amounts.Length + 1)
            .Select(bin => Math.Min(bin * series.Width, Totals.BusyUntilMs))
            .ToList();
        var values = series.Amounts.ToArray().Select((amount, bin) => factor * amount / (edges[bin + 1] - edges[bin]));
        return new Chart(
            name,
            title,
            new("Time", "s"),
            axis with
            {
                Min = 0,
            },
            [Series.Histogram(title, edges.Select(ms => ms / 1000), values)]
        )
        {
            Caption = $"Means over {Core.Text.NumberText.Plain(series.Width / 1000, digits: 3)} s.",
        };
    }
}
