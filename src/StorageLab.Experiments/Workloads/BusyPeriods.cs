using StorageLab.Core;
using StorageLab.Core.Text;
using StorageLab.Disks;
using StorageLab.Disks.Simulation;
using StorageLab.Experiments.Disks;
using StorageLab.Experiments.Inputs;
using StorageLab.Traces;
using StorageLab.Workloads.Idleness;

namespace StorageLab.Experiments.Workloads;

/// <summary>Reads a trace and finds when its device is busy, in each of the ways that a service time can be had.</summary>
internal sealed class BusyPeriods(RunContext context, TraceSource trace)
{
    // Each simulated drive keeps eight bytes a cylinder.
    private const long MaxCylinders = 200_000_000;

    private readonly IdleTimeline timeline = new();
    private readonly TraceSurvey survey = trace.Survey(context.Step("Reading the trace", 0, 0.4));

    /// <summary>The time from which the trace's records are counted in output.</summary>
    public long EarliestNs => survey.Report.EarliestNs;

    public IdleTimeline FromArrivals() => Scan((in record) => timeline.Add(record.TimeNs, record.TimeNs));

    public IdleTimeline FromResponseTimes()
    {
        var missing = 0L;
        Scan(
            (in record) =>
            {
                missing += record.ResponseNs == TraceRecord.None ? 1 : 0;
                timeline.Add(record.TimeNs, record.TimeNs + Math.Max(record.ResponseNs, 0));
            }
        );
        context.Result.Warn(
            missing == 0
                ? []
                :
                [
                    $"{NumberText.Plain(missing)} of {NumberText.Count(timeline.Requests, "request")} have no response time, and are taken as instant.",
                ]
        );
        return missing < timeline.Requests
            ? timeline
            : throw new InputException(
                "None of the selected requests has a response time. Use service=none or service=drive."
            );
    }

    /// <summary>Each device of the trace is one such drive, which serves its requests in order of arrival.</summary>
    public IdleTimeline FromDrive(Drive drive)
    {
        if (survey.Devices.Count * (long)drive.Geometry.Cylinders > MaxCylinders)
        {
            throw new InputException(
                $"The trace has {NumberText.Plain(survey.Devices.Count)} devices, too many to give each such a drive. Set devices to some of them."
            );
        }

        var mapping = new TraceOnDisk(context.Arguments, drive.Geometry, survey, sharesDrive: false);
        var disks = survey.Devices.ToDictionary(device => device, _ => (Disk: new Disk(drive), FreeAtMs: 0.0));
        var longestWaitMs = 0.0;
        Scan(
            (in record) =>
            {
                var busyMs = 0.0;
                if (mapping.TryMap(record, out var request))
                {
                    var (disk, freeAtMs) = disks[record.Device];
                    var service = disk.Serve(
                        request.Block,
                        request.Sectors,
                        request.IsWrite,
                        Math.Max(request.ArrivalMs, freeAtMs)
                    );
                    disks[record.Device] = (disk, service.EndMs);
                    longestWaitMs = Math.Max(longestWaitMs, service.StartMs - request.ArrivalMs);
                    busyMs = Math.Max(service.EndMs, disk.CleanAtMs) - request.ArrivalMs;
                }

                timeline.Add(
                    record.TimeNs,
                    busyMs < 1e12
                        ? record.TimeNs + TimeUnit.ToNanoseconds(busyMs / 1000)
                        : throw new InputException(
                            "The drive would need decades for these requests. Check the unit of their sizes."
                        )
                );
            }
        );

        mapping.Describe(context.Result);
        if (longestWaitMs > 10_000)
        {
            context.Result.Warn(
                $"The drive falls up to {NumberText.Duration(longestWaitMs / 1000)} behind the trace. A real application would have waited, and its gaps would differ."
            );
        }

        return timeline;
    }

    private IdleTimeline Scan(RecordVisitor visit)
    {
        TraceInput.Describe(context.Result, survey);
        context.Result.Warn(
            survey.Devices.Count == 1
                ? []
                :
                [
                    $"The trace has {NumberText.Plain(survey.Devices.Count)} devices, and a gap counts only when all are idle. Set devices to look at one.",
                ]
        );
        survey.ScanInOrder(visit, context.Step("Finding the gaps", 0.4, 0.9));
        return timeline;
    }
}
