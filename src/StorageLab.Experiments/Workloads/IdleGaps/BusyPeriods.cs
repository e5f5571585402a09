using StorageLab.Core;
using StorageLab.Core.Text;
using StorageLab.Disks;
using StorageLab.Disks.Simulation;
using StorageLab.Experiments.Disks;
using StorageLab.Traces;
using StorageLab.Workloads.Idleness;

namespace StorageLab.Experiments.Workloads;

/// <summary>When a trace's devices are busy. There is one method for each source of service times.</summary>
internal sealed record BusyPeriods(IdleTimeline Timeline)
{
    // Each simulated drive keeps eight bytes a cylinder.
    private const long MaxCylinders = 200_000_000;

    // The limit is about 30 years.
    private const double MaxBusyMs = 1e12;

    /// <summary>The number of requests that lack the response time that was asked for, and count as instant.</summary>
    public long MissingResponses { get; private init; }

    /// <summary>How the trace was laid onto the simulated drive, or null if there was none.</summary>
    public TraceMapping? Mapping { get; private init; }

    /// <summary>The longest time for which a request queued at a simulated drive.</summary>
    public double LongestWaitMs { get; private init; }

    /// <summary>Takes every request as instant.</summary>
    public static BusyPeriods FromArrivals(TraceSurvey survey, Action<double> progress)
    {
        var timeline = new IdleTimeline();
        survey.ScanInOrder((in record) => timeline.Add(record.TimeNs, record.TimeNs), progress);
        return new BusyPeriods(timeline);
    }

    /// <exception cref="InputException">No request has a response time.</exception>
    public static BusyPeriods FromResponseTimes(TraceSurvey survey, Action<double> progress)
    {
        var timeline = new IdleTimeline();
        var missing = 0L;
        survey.ScanInOrder(AddRequest, progress);
        if (missing >= timeline.Requests)
        {
            throw new InputException(
                "None of the selected requests has a response time. Use service=none or service=drive."
            );
        }

        return new BusyPeriods(timeline) { MissingResponses = missing };

        void AddRequest(in TraceRecord record)
        {
            missing += record.ResponseNs == TraceRecord.None ? 1 : 0;
            timeline.Add(record.TimeNs, record.TimeNs + Math.Max(record.ResponseNs, 0));
        }
    }

    /// <summary>Gives each device of the trace a drive of its own, which serves requests in order of arrival.</summary>
    /// <exception cref="InputException">The trace has too many devices, or requests that are too large.</exception>
    public static BusyPeriods FromDrive(TraceSurvey survey, DriveService service, Action<double> progress)
    {
        CheckDeviceCount(survey, service.Drive);
        var mapper = new TraceMapper(service.Drive.Geometry, survey, service.Oversize, sharesDrive: false);
        var queues = survey.Devices.ToDictionary(device => device, _ => new DriveQueue(service.Drive));
        var timeline = new IdleTimeline();
        survey.ScanInOrder(AddRequest, progress);

        var longestWaitMs = queues.Values.Max(queue => queue.LongestWaitMs);
        return new BusyPeriods(timeline) { Mapping = mapper.Summarize(), LongestWaitMs = longestWaitMs };

        void AddRequest(in TraceRecord record)
        {
            var busyMs = mapper.TryMap(record, out var request) ? queues[record.Device].Serve(request) : 0;
            if (busyMs is not < MaxBusyMs)
            {
                throw new InputException(
                    "The drive would need decades for these requests. Check the unit of their sizes."
                );
            }

            timeline.Add(record.TimeNs, record.TimeNs + TimeUnit.ToNanoseconds(busyMs / 1000));
        }
    }

    private static void CheckDeviceCount(TraceSurvey survey, Drive drive)
    {
        if (survey.Devices.Count * (long)drive.Geometry.Cylinders > MaxCylinders)
        {
            var devices = NumberText.Plain(survey.Devices.Count);
            throw new InputException(
                $"The trace has {devices} devices, too many to give each such a drive. Set devices to some of them."
            );
        }
    }

    /// <summary>One simulated drive, at which requests wait their turn.</summary>
    private sealed class DriveQueue(Drive drive)
    {
        private readonly Disk disk = new(drive);
        private double freeAtMs;

        public double LongestWaitMs { get; private set; }

        /// <summary>Returns the time from arrival until the request is served and the cache is clean.</summary>
        public double Serve(in DiskRequest request)
        {
            var startMs = Math.Max(request.ArrivalMs, freeAtMs);
            var service = disk.Serve(request.Block, request.Sectors, request.IsWrite, startMs);
            freeAtMs = service.EndMs;
            LongestWaitMs = Math.Max(LongestWaitMs, service.StartMs - request.ArrivalMs);
            return Math.Max(service.EndMs, disk.CleanAtMs) - request.ArrivalMs;
        }
    }
}
