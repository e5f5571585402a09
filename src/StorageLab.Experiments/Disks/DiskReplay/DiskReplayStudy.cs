using System.Diagnostics;
using StorageLab.Core;
using StorageLab.Core.Statistics;
using StorageLab.Disks;
using StorageLab.Disks.Simulation;
using StorageLab.Traces;

namespace StorageLab.Experiments.Disks;

/// <summary>How a drive coped with a workload.</summary>
/// <param name="Statistics">The times and counts of the requests.</param>
/// <param name="Mapping">How the trace was laid on the drive, or null if the requests were generated.</param>
internal sealed record DiskReplayOutcome(ReplayStatistics Statistics, TraceMapping? Mapping);

/// <summary>
/// Sends a trace's requests, or generated ones, through a queue to a simulated drive. In an open loop they arrive at
/// their own times, and in a closed loop each arrives as soon as the queue has room for it.
/// </summary>
internal static class DiskReplayStudy
{
    private const int RequestsPerProgressReport = 256;

    /// <exception cref="InputException">The workload has no request that moves data.</exception>
    public static DiskReplayOutcome Run(DiskReplaySettings settings, Action<double> progress)
    {
        var disk = new Disk(settings.Drive);
        var statistics = new ReplayStatistics(disk, settings.Workload.ExpectedRequests);
        var mapping = Replay(settings, disk, statistics.Add, progress);
        if (statistics.Totals.Requests == 0)
        {
            throw new InputException("None of the selected records reads or writes any data.");
        }

        return new DiskReplayOutcome(statistics, mapping);
    }

    /// <summary>
    /// Makes the same replay as <see cref="Run"/>, and hands each request to <paramref name="visit"/> as it completes.
    /// A request's tag is its number in order of arrival.
    /// </summary>
    public static void VisitRequests(DiskReplaySettings settings, CompletionVisitor visit, Action<double> progress) =>
        Replay(settings, new Disk(settings.Drive), visit, progress);

    private static TraceMapping? Replay(
        DiskReplaySettings settings,
        Disk disk,
        CompletionVisitor visit,
        Action<double> progress
    )
    {
        var queue = new QueuedDisk(disk, settings.Scheduler, settings.QueueDepth, visit);
        TraceMapping? mapping = null;
        switch (settings.Workload)
        {
            case TracedRequests trace:
                mapping = SubmitTrace(trace, disk.Geometry, queue, progress);
                break;
            case GeneratedRequests generated:
                SubmitGenerated(generated, disk.Geometry, queue, progress);
                break;
            default:
                throw new UnreachableException();
        }

        queue.Drain();
        return mapping;
    }

    private static TraceMapping SubmitTrace(
        TracedRequests trace,
        Geometry geometry,
        QueuedDisk queue,
        Action<double> progress
    )
    {
        var mapper = new TraceMapper(geometry, trace.Survey, trace.Oversize, sharesDrive: true);
        var number = 0L;
        void Submit(in TraceRecord record)
        {
            if (!mapper.TryMap(record, out var request))
            {
                return;
            }

            if (trace.SpeedFactor is { } speedFactor)
            {
                queue.Submit(request with { ArrivalMs = request.ArrivalMs / speedFactor, Tag = number });
            }
            else
            {
                queue.SubmitWhenRoom(request with { Tag = number });
            }

            number++;
        }

        trace.Survey.ScanInOrder(Submit, progress);
        return mapper.Summarize();
    }

    private static void SubmitGenerated(
        GeneratedRequests workload,
        Geometry geometry,
        QueuedDisk queue,
        Action<double> progress
    )
    {
        var places = new RandomSource(workload.Seed, "places");
        var operations = new RandomSource(workload.Seed, "operations");
        var arrivals = new RandomSource(workload.Seed, "arrivals");
        var sectors = workload.RequestSectors;
        var slots = geometry.CapacitySectors / sectors;
        var meanGapMs = 1000 / workload.ArrivalsPerSecond;
        var nowMs = 0.0;
        for (var number = 0L; number < workload.Count; number++)
        {
            var slot = workload.IsRandom ? places.NextLong(slots) : number % slots;
            var isWrite = operations.NextDouble() >= workload.ReadShare;
            var request = new DiskRequest(slot * sectors, sectors, isWrite, nowMs, Tag: number);
            if (meanGapMs is { } meanMs)
            {
                queue.Submit(request);
                nowMs += arrivals.NextExponential(meanMs);
            }
            else
            {
                queue.SubmitWhenRoom(request);
            }

            if (number % RequestsPerProgressReport == 0)
            {
                progress((double)number / workload.Count);
            }
        }
    }
}
