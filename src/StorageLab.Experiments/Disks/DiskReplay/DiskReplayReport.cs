using StorageLab.Core.Results;
using StorageLab.Core.Text;
using StorageLab.Disks.Scheduling;
using StorageLab.Disks.Simulation;
using StorageLab.Experiments.Inputs;

namespace StorageLab.Experiments.Disks;

/// <summary>Reports how a drive coped with a workload.</summary>
internal static class DiskReplayReport
{
    // The next request is picked before the host can send another, so a shallower queue never holds two to pick from.
    private const int MinDepthWithChoice = 3;

    private const double BacklogWarningMs = 10_000;

    private static readonly string[] RequestColumns =
    [
        "request",
        "op",
        "block",
        "sectors",
        "arrival_ms",
        "start_ms",
        "end_ms",
        "response_ms",
        "seek_ms",
        "rotation_ms",
        "transfer_ms",
        "cache_hit",
    ];

    public static void AddTo(ResultBuilder result, DiskReplaySettings settings, DiskReplayOutcome outcome)
    {
        if (outcome.Mapping is not null)
        {
            TraceOnDisk.Describe(result, outcome.Mapping);
        }

        var statistics = outcome.Statistics;
        AddServiceTimes(result, statistics.Totals, settings.Workload);
        AddResponseTimes(result, statistics);
        AddLoad(result, statistics);
        DiskReplayCharts.AddTo(result, statistics);

        if (settings.Workload is TracedRequests trace)
        {
            TraceInput.Describe(result, trace.Survey);
        }

        DescribeQueue(result, settings, statistics.ResponsesMs.Max);
    }

    /// <summary>Adds a file with a row for each request.</summary>
    /// <param name="visitRequests">Hands each request to a visitor. It is called when the file is written.</param>
    public static void AddRequestFile(ResultBuilder result, Action<CompletionVisitor> visitRequests)
    {
        void Write(Stream file)
        {
            using var csv = new Csv(file, RequestColumns);
            visitRequests((in request, in service) => csv.Add(ToRow(request, service)));
        }

        result.File("requests.csv", "Each request with its times, in order of completion", Write);
    }

    private static void AddServiceTimes(ResultBuilder result, ServiceTotals totals, ReplayWorkload workload)
    {
        // The confidence interval holds for random requests alone.
        if (workload is GeneratedRequests { IsRandom: true })
        {
            result.Metric(ServiceTimeViews.MeanService, totals.MeanServiceWithInterval);
        }
        else
        {
            result.Metric(ServiceTimeViews.MeanService, totals.MeanServiceMs);
        }

        result.Metric(ServiceTimeViews.MeanSeek, totals.MeanSeekMs);
        result.Metric(ServiceTimeViews.MeanRotation, totals.MeanRotationMs);
        result.Metric(ServiceTimeViews.MeanTransfer, totals.MeanTransferMs);
        result.Metric(ServiceTimeViews.MeanOverhead, totals.MeanOverheadMs);
    }

    private static void AddResponseTimes(ResultBuilder result, ReplayStatistics statistics)
    {
        var responsesMs = statistics.ResponsesMs;
        result.Metric(DiskReplayMetrics.MeanQueue, statistics.MeanQueueMs);
        result.Metric(DiskReplayMetrics.MeanResponse, responsesMs.Mean);
        foreach (var (percent, metric) in DiskReplayMetrics.ResponsePercentiles)
        {
            result.Metric(metric, responsesMs.Quantile(percent / 100));
        }

        result.Metric(DiskReplayMetrics.MaxResponse, responsesMs.Max);
    }

    private static void AddLoad(ResultBuilder result, ReplayStatistics statistics)
    {
        result.Metric(DiskReplayMetrics.Throughput, statistics.RequestsPerSecond);
        result.Metric(DiskReplayMetrics.DataRate, statistics.MegabytesPerSecond);
        result.Metric(DiskReplayMetrics.Busy, statistics.BusyPercent);
        result.Metric(DiskReplayMetrics.MeanOutstanding, statistics.MeanOutstanding);
        if (statistics.Reads > 0)
        {
            result.Metric(DiskReplayMetrics.ReadHits, statistics.ReadHitPercent);
        }

        result.Metric(DiskReplayMetrics.IdleGaps, statistics.IdleGapsMs.Count);
        result.Metric(DiskReplayMetrics.Requests, statistics.Totals.Requests);
        result.Metric(DiskReplayMetrics.Elapsed, statistics.ElapsedMs / 1000);
    }

    private static void DescribeQueue(ResultBuilder result, DiskReplaySettings settings, double maxResponseMs)
    {
        var depth = settings.QueueDepth;
        var isOpenLoop = settings.Workload.IsOpenLoop;
        if (isOpenLoop)
        {
            result.Note(
                "The loop is open: requests arrive at their own times, "
                    + "and wait at the host while the drive's queue is full."
            );
        }
        else
        {
            result.Note($"The loop is closed, with {NumberText.Count(depth, "request")} outstanding.");
        }

        if (depth < MinDepthWithChoice && settings.Scheduler is not Fcfs)
        {
            result.Warn($"At a queue depth of {depth} the scheduler never has a choice, and acts as FCFS.");
        }

        if (isOpenLoop && maxResponseMs > BacklogWarningMs)
        {
            result.Warn(
                $"The drive falls up to {NumberText.Duration(maxResponseMs / 1000)} behind. "
                    + "A real application would have slowed down, so these response times measure the backlog."
            );
        }
    }

    private static object?[] ToRow(DiskRequest request, Service service) =>
        [
            request.Tag,
            request.IsWrite ? "write" : "read",
            request.Block,
            request.Sectors,
            RoundMs(request.ArrivalMs),
            RoundMs(service.StartMs),
            RoundMs(service.EndMs),
            RoundMs(service.EndMs - request.ArrivalMs),
            RoundMs(service.SeekMs),
            RoundMs(service.RotationMs),
            RoundMs(service.TransferMs),
            service.IsHit ? 1 : 0,
        ];

    /// <summary>Rounds to whole nanoseconds. Adding zero keeps a negative zero from being written as "-0".</summary>
    private static double RoundMs(double ms) => Math.Round(ms, 6) + 0.0;
}
