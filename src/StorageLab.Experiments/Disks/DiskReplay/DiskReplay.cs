using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Core.Results;
using StorageLab.Core.Statistics;
using StorageLab.Core.Text;
using StorageLab.Disks;
using StorageLab.Disks.Scheduling;
using StorageLab.Disks.Simulation;
using StorageLab.Experiments.Inputs;
using StorageLab.Experiments.Samples;
using StorageLab.Traces;

namespace StorageLab.Experiments.Disks;

internal sealed class DiskReplay : IExperiment
{
    private static readonly TraceInput Input = new(WorkstationSample.Sample);

    private static readonly ChoiceParameter Workload = new("workload", "Workload", "Where the requests come from.")
    {
        Default = "trace",
        Choices =
        [
            new("trace", "A trace"),
            new("random", "Random", "Aligned requests, uniform over the whole drive."),
            new("sequential", "Sequential", "From the first block on."),
        ],
    };

    private static readonly Condition FromTrace = new(Workload.Name, "trace");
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
        Default = "auto",
        Choices =
        [
            new(
                "auto",
                "To suit the workload",
                "Open for a trace with times, or if an arrival rate is given; closed otherwise."
            ),
            new("open", "Open loop", "Requests come at their own times, however far behind the drive is."),
            new("closed", "Closed loop", "Each completion brings the next request, so the queue is always full."),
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
                "Requests go through a queue to a simulated drive, with its zones, skews and spares, its seek curve, the turning of its platters, its cache, and the costs of commands and of the bus.",
                "The service time is the drive's busy time per request. The response time adds the wait in the queue. A scheduler has a choice only from a queue depth of three: "
                    + "when one request ends, the next is picked before the host can send another.",
            ],
            Source = "A model in the manner of DiskSim, checked against real drives by drive-validation",
            HigherIsBetter = ["throughput_per_s", "throughput_mb_s", "read_hit_percent"],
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
        var disk = DriveInput.LoadToSimulate(arguments).Geometry;
        if (arguments.Get(Workload) == FromTrace.Value)
        {
            TraceOnDisk.Check(Input.Trace, Input.Check(arguments, needsTimes: arguments.Get(Loop) == "open"));
        }
        else if (SectorsOf(arguments, disk) > disk.CapacitySectors)
        {
            throw new ParameterException(Size, "A request would be larger than the drive.");
        }
        else if (arguments.Get(Loop) != "auto" && (arguments.Get(Loop) == "open") == (arguments.Find(Rate) is null))
        {
            throw new ParameterException(Rate, "An open loop needs an arrival rate, and a closed loop takes none.");
        }
    }

    public void Run(RunContext context)
    {
        var arguments = context.Arguments;
        var result = context.Result;
        var drive = DriveInput.LoadToSimulate(arguments, result);
        var survey =
            arguments.Get(Workload) == FromTrace.Value
                ? Input.Source(arguments).Survey(context.Step("Reading the trace", 0, 0.3))
                : null;
        var isOpen = survey is null
            ? arguments.Find(Rate) is not null
            : arguments.Get(Loop) != "closed" && !survey.Report.Fields.HasFlag(TraceFields.Untimed);
        TraceOnDisk? Replay(Disk disk, CompletionVisitor visit, Action<double> progress)
        {
            var queue = new QueuedDisk(
                disk,
                SchedulerInput.Get(arguments),
                (int)arguments.Get(SchedulerInput.Depth),
                visit
            );
            var mapping = survey is null ? null : new TraceOnDisk(arguments, drive.Geometry, survey, sharesDrive: true);
            if (survey is null)
            {
                Generate(arguments, drive.Geometry, queue, progress);
            }
            else
            {
                Play(survey, mapping!, queue, isOpen ? arguments.Get(Speed) : null, progress);
            }

            queue.Drain();
            return mapping;
        }

        var simulated = new Disk(drive);
        var report = new ReplayReport(simulated, survey?.Totals.Requests ?? arguments.Get(Requests));
        Replay(simulated, report.Add, context.Step("Replaying", survey is null ? 0 : 0.3, 1))?.Describe(result);
        if (report.Totals.Requests == 0)
        {
            throw new InputException("None of the selected records reads or writes any data.");
        }

        report.AddTo(result, isRandom: arguments.Get(Workload) == "random");
        Describe(context, survey, report, isOpen);
        if (arguments.Get(PerRequest) == "on")
        {
            // The replay is made a second time, so that no request need be kept.
            result.File("requests.csv", "Each request with its times, in order of completion", file =>
            {
                using var csv = new Csv(
                    file,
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
                    "cache_hit"
                );
                Replay(
                    new Disk(drive),
                    (in request, in it) => csv.Add(Row(request, it)),
                    context.Step("Writing the requests", 0, 1)
                );
            });
        }
    }

    private static long SectorsOf(Arguments arguments, Geometry disk) =>
        (long)Math.Ceiling(arguments.Get(Size) * 1024 / disk.SectorBytes);

    private static object?[] Row(DiskRequest request, Service it) =>
        [
            request.Tag,
            request.IsWrite ? "write" : "read",
            request.Block,
            request.Sectors,
            .. new[]
            {
                request.ArrivalMs,
                it.StartMs,
                it.EndMs,
                it.EndMs - request.ArrivalMs,
                it.SeekMs,
                it.RotationMs,
                it.TransferMs,
            }.Select(object? (ms) => Math.Round(ms, 6) + 0.0),
            it.IsHit ? 1 : 0,
        ];

    private static void Generate(Arguments arguments, Geometry disk, QueuedDisk queue, Action<double> progress)
    {
        var count = arguments.Get(Requests);
        var sectors = SectorsOf(arguments, disk);
        var readShare = arguments.Get(ReadShare);
        var seed = arguments.Get(IntegerParameter.Seed);
        var places = new RandomSource(seed, "places");
        var operations = new RandomSource(seed, "operations");
        var arrivals = new RandomSource(seed, "arrivals");
        var slots = disk.CapacitySectors / sectors;
        var isRandom = arguments.Get(Workload) == "random";
        var meanGapMs = 1000 / arguments.Find(Rate);
        var nowMs = 0.0;
        for (var number = 0L; number < count; number++)
        {
            var request = new DiskRequest(
                (isRandom ? places.NextLong(slots) : number % slots) * sectors,
                sectors,
                operations.NextDouble() >= readShare,
                nowMs,
                number
            );
            if (meanGapMs is { } mean)
            {
                queue.Submit(request);
                nowMs += arrivals.NextExponential(mean);
            }
            else
            {
                queue.SubmitWhenRoom(request);
            }

            if (number % 256 == 0)
            {
                progress((double)number / count);
            }
        }
    }

    private static void Play(
        TraceSurvey survey,
        TraceOnDisk mapping,
        QueuedDisk queue,
        double? speed,
        Action<double> progress
    )
    {
        var number = 0L;
        survey.ScanInOrder(
            (in record) =>
            {
                if (!mapping.TryMap(record, out var request))
                {
                    return;
                }

                if (speed is { } factor)
                {
                    queue.Submit(request with { ArrivalMs = request.ArrivalMs / factor, Tag = number++ });
                }
                else
                {
                    queue.SubmitWhenRoom(request with { Tag = number++ });
                }
            },
            progress
        );
    }

    private static void Describe(RunContext context, TraceSurvey? survey, ReplayReport report, bool isOpen)
    {
        var result = context.Result;
        var depth = context.Arguments.Get(SchedulerInput.Depth);
        if (survey is not null)
        {
            TraceInput.Describe(result, survey);
        }

        result.Note(
            isOpen
                ? "The loop is open: requests arrive at their own times, and wait at the host while the drive's queue is full."
                : $"The loop is closed, with {NumberText.Count(depth, "request")} outstanding."
        );
        result.Warn(
            depth < 3 && SchedulerInput.Get(context.Arguments) is not Fcfs
                ? [$"At a queue depth of {depth} the scheduler never has a choice, and acts as FCFS."]
                : []
        );
        result.Warn(
            isOpen && report.MaxResponseMs > 10_000
                ?
                [
                    $"The drive falls up to {NumberText.Duration(report.MaxResponseMs / 1000)} behind. A real application would have slowed down, so these response times measure the backlog.",
                ]
                : []
        );
    }
}
