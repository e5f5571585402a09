using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Disks;
using StorageLab.Experiments.Inputs;
using StorageLab.Experiments.Samples;
using StorageLab.Traces;

namespace StorageLab.Experiments.Disks;

/// <summary>The experiment that shows how a drive and its scheduler cope with a workload.</summary>
internal sealed class DiskReplay : IExperiment
{
    private const string TraceWorkload = "trace";
    private const string RandomWorkload = "random";
    private const string AutoLoop = "auto";
    private const string OpenLoop = "open";
    private const string ClosedLoop = "closed";

    // Reading a trace fills this share of the progress bar, and the replay fills the rest.
    private const double ReadingProgress = 0.3;

    private static readonly TraceInput Input = new(WorkstationSample.Sample);

    private static readonly ChoiceParameter Workload = new("workload", "Workload", "Where the requests come from.")
    {
        Default = TraceWorkload,
        Choices =
        [
            new(TraceWorkload, "A trace"),
            new(RandomWorkload, "Random", "Aligned requests, uniform over the whole drive."),
            new("sequential", "Sequential", "From the first block on."),
        ],
    };

    private static readonly Condition FromTrace = new(Workload.Name, TraceWorkload);
    private static readonly Condition Generated = FromTrace with { Negated = true };

    private static readonly IntegerParameter Requests = new("requests", "Requests", "How many to generate.")
    {
        Default = 100_000,
        Min = 1,
        Max = 100_000_000_000,
        When = Generated,
    };

    private static readonly NumberParameter ReadShare = new(
        "read_share",
        "Share of reads",
        "From 0, all writes, to 1, all reads."
    )
    {
        Default = 0.5,
        Min = 0,
        Max = 1,
        When = Generated,
    };

    private static readonly NumberParameter Size = new("size_kib", "Request size", "Rounded up to whole sectors.")
    {
        Unit = "KiB",
        Default = 4,
        Min = 0.001,
        Max = 1 << 20,
        When = Generated,
    };

    private static readonly ChoiceParameter Loop = new("loop", "Arrivals", "When requests are issued.")
    {
        Default = AutoLoop,
        Choices =
        [
            new(
                AutoLoop,
                "To suit the workload",
                "Open for a trace with times, or if an arrival rate is given; closed otherwise."
            ),
            new(OpenLoop, "Open loop", "Requests come at their own times, however far behind the drive is."),
            new(ClosedLoop, "Closed loop", "Each completion brings the next request, so the queue is always full."),
        ],
    };

    private static readonly NumberParameter Rate = new(
        "arrival_rate_per_s",
        "Arrival rate",
        "For an open loop of Poisson arrivals. Blank for a closed loop."
    )
    {
        Unit = "1/s",
        Min = 0.001,
        Max = 1e9,
        When = Generated,
    };

    private static readonly NumberParameter Speed = new(
        "speed_factor",
        "Speed",
        "In an open loop, the trace plays this many times as fast."
    )
    {
        Unit = "×",
        Default = 1,
        Min = 0.001,
        Max = 1e6,
        When = FromTrace,
        Advanced = true,
    };

    private static readonly ChoiceParameter PerRequest = new(
        "per_request_csv",
        "A row for each request",
        "Adds the file requests.csv, of about 120 bytes a request."
    )
    {
        Default = "off",
        Choices = [new("off", "Off"), new("on", "On")],
        Advanced = true,
    };

    public ExperimentDefinition Definition { get; } =
        new()
        {
            Id = "disk-replay",
            Title = "Disk replay",
            Topic = Topics.Disks,
            Summary = "How would this drive and scheduler cope with this workload?",
            Explanation =
            [
                "Requests go through a queue to a simulated drive, with its zones, skews and spares, its seek curve, "
                    + "the turning of its platters, its cache, and the costs of commands and of the bus.",
                "The service time is the drive's busy time per request. The response time adds the wait in the queue. "
                    + "A scheduler has a choice only from a queue depth of three: when one request ends, "
                    + "the next is picked before the host can send another.",
            ],
            Source = "A model in the manner of DiskSim, checked against real drives by drive-validation",
            Metrics = DiskReplayMetrics.All,
            Parameters =
            [
                Workload,
                Input.Trace with
                {
                    When = FromTrace,
                },
                Requests,
                ReadShare,
                Size,
                .. DriveInput.ForSimulation(),
                SchedulerInput.Choice,
                SchedulerInput.Depth,
                SchedulerInput.Aging,
                Loop,
                Rate,
                TraceOnDisk.Oversize with
                {
                    When = FromTrace,
                },
                Speed,
                PerRequest,
                IntegerParameter.Seed with
                {
                    When = Generated,
                },
                .. Input.Options(FromTrace),
            ],
            Examples =
            [
                new(
                    "What a deep queue buys",
                    "Send random requests to a simulated drive, 32 at a time, and let it take the nearest first.",
                    new Dictionary<string, string>
                    {
                        ["workload"] = "random",
                        ["scheduler"] = "sptf",
                        ["queue_depth"] = "32",
                    }
                ),
            ],
        };

    public void Check(Arguments arguments)
    {
        var geometry = DriveLoader.LoadToSimulate(arguments).Geometry;
        var loop = arguments.Get(Loop);
        if (arguments.Get(Workload) == TraceWorkload)
        {
            var fields = Input.Check(arguments, needsTimes: loop == OpenLoop);
            TraceOnDisk.Check(Input.Trace, fields);
            return;
        }

        if (GetRequestSectors(arguments, geometry) > geometry.CapacitySectors)
        {
            throw new ParameterException(Size, "A request would be larger than the drive.");
        }

        var hasRate = arguments.Find(Rate) is not null;
        if ((loop == OpenLoop && !hasRate) || (loop == ClosedLoop && hasRate))
        {
            throw new ParameterException(Rate, "An open loop needs an arrival rate, and a closed loop takes none.");
        }
    }

    public void Run(RunContext context)
    {
        var settings = ReadSettings(context);
        var startProgress = settings.Workload is TracedRequests ? ReadingProgress : 0;
        var outcome = DiskReplayStudy.Run(settings, context.Step("Replaying", startProgress, 1));
        DiskReplayReport.AddTo(context.Result, settings, outcome);

        if (context.Arguments.Get(PerRequest) == "on")
        {
            // Writing the file makes the replay a second time, so that no request need be kept in memory.
            DiskReplayReport.AddRequestFile(context.Result, visit =>
                DiskReplayStudy.VisitRequests(settings, visit, context.Step("Writing the requests", 0, 1))
            );
        }
    }

    private static DiskReplaySettings ReadSettings(RunContext context)
    {
        var arguments = context.Arguments;
        var drive = DriveLoader.LoadAndDescribe(arguments, context.Result);
        var queueDepth = (int)arguments.Get(SchedulerInput.Depth);
        ReplayWorkload workload =
            arguments.Get(Workload) == TraceWorkload
                ? ReadTrace(arguments, context.Step("Reading the trace", 0, ReadingProgress))
                : ReadGeneratedRequests(arguments, drive.Geometry);
        return new DiskReplaySettings(drive, SchedulerInput.Get(arguments), queueDepth, workload);
    }

    private static TracedRequests ReadTrace(Arguments arguments, Action<double> progress)
    {
        var survey = Input.Source(arguments).Survey(progress);
        var hasTimes = !survey.Report.Fields.HasFlag(TraceFields.Untimed);
        var isOpenLoop = hasTimes && arguments.Get(Loop) != ClosedLoop;
        double? speedFactor = isOpenLoop ? arguments.Get(Speed) : null;
        return new TracedRequests(survey, TraceOnDisk.GetOversizeMode(arguments), speedFactor);
    }

    private static GeneratedRequests ReadGeneratedRequests(Arguments arguments, Geometry geometry) =>
        new()
        {
            Count = arguments.Get(Requests),
            RequestSectors = GetRequestSectors(arguments, geometry),
            IsRandom = arguments.Get(Workload) == RandomWorkload,
            ReadShare = arguments.Get(ReadShare),
            ArrivalsPerSecond = arguments.Find(Rate),
            Seed = arguments.Get(IntegerParameter.Seed),
        };

    private static long GetRequestSectors(Arguments arguments, Geometry geometry) =>
        (long)Math.Ceiling(arguments.Get(Size) * 1024 / geometry.SectorBytes);
}
