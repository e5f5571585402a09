using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Core.Results;
using StorageLab.Core.Text;
using StorageLab.Disks;
using StorageLab.Experiments.Disks;
using StorageLab.Experiments.Inputs;
using StorageLab.Experiments.Samples;
using StorageLab.FileSystems.Groups;
using StorageLab.FileSystems.Host;
using StorageLab.FileSystems.Loads;
using StorageLab.Traces;

namespace StorageLab.Experiments.FileSystems;

internal sealed class Ext2Allocation : IExperiment
{
    private const int BlockBytes = 4096;
    private const double UsualVolumeGb = 8;

    private static readonly TraceInput Input = new(SharedFilesSample.Sample, operations: "all");

    private static readonly ChoiceParameter Workload = new("workload", "Workload", "What the program does.")
    {
        Default = "postmark",
        Choices =
        [
            new("small_files", "Small files", "Files of one size in one directory."),
            new("untar", "Like untar", "A source tree is unpacked."),
            new("postmark", "Like PostMark", "A mail spool, with five transactions for each file."),
            new("andrew", "Like Andrew", "A small tree is copied, read and compiled."),
            new("trace", "A file-level trace"),
        ],
    };

    private static readonly Condition WithTrace = new(Workload.Name, "trace");

    private static readonly IntegerParameter Files = new(
        "files",
        "Files",
        "Blank for the workload's own: 1,000 small files, 20,000 for untar, 2,000 for PostMark, 70 for Andrew."
    )
    {
        Min = 1,
        Max = 5_000_000,
        When = WithTrace with { Negated = true },
    };

    private static readonly IntegerParameter Processes = new(
        "processes",
        "Processes",
        "They take turns. Each process's id picks one of 16 mini-groups."
    )
    {
        Default = 1,
        Min = 1,
        Max = 1_000_000,
        When = new(Workload.Name, "small_files"),
    };

    private static readonly NumberParameter FileSize = new("file_kib", "File size", "Of each small file.")
    {
        Unit = "KiB",
        Default = 4,
        Min = 0.001,
        Max = 1 << 20,
        When = Processes.When,
    };

    private static readonly NumberParameter Fullness = new(
        "fullness",
        "Fullness",
        "The share of every group's blocks that is in use at the start, at random."
    )
    {
        Default = 0,
        Min = 0,
        Max = 0.99,
    };

    private static readonly IntegerParameter Depth = SchedulerInput.Depth with
    {
        Default = 16,
        Max = 256,
        Advanced = true,
    };

    private static readonly NumberParameter VolumeSize = new(
        "volume_gb",
        "File system size",
        "From the start of the drive. Blank for the whole drive, up to 8 GB."
    )
    {
        Unit = "GB",
        Min = 0.001,
        Max = 270,
        Advanced = true,
    };

    private static readonly IntegerParameter Group = new(
        "group_blocks",
        "Block group",
        "In blocks of 4 KiB. One bitmap block maps 32,768."
    )
    {
        Unit = "blocks",
        Default = 32_768,
        Min = 256,
        Max = 32_768,
        Advanced = true,
    };

    private static readonly IntegerParameter CacheSize = new(
        "cache_mib",
        "Buffer cache",
        "It is written out when a tenth of it is dirty, and every 30 s."
    )
    {
        Unit = "MiB",
        Default = 64,
        Min = 1,
        Max = 1 << 16,
        Advanced = true,
    };

    private static readonly ChoiceParameter Figures = new(
        "figures",
        "The paper's figures",
        "Charts of two dozen more runs on this drive, whatever the workload above."
    )
    {
        Default = "on",
        Choices = [new("on", "On"), new("off", "Off")],
        Advanced = true,
    };

    public ExperimentDefinition Definition { get; } =
        new()
        {
            Id = "ext2-allocation",
            Title = "ext2 with range writes",
            Topic = Topics.FileSystems,
            Summary =
                "How much does a file system gain if the drive places its new files, and what does reading them back cost?",
            Explanation =
            [
                "Classic ext2 gives each block the first free place after its goal. The range-aware kind keeps the same groups, directories and mini-groups, but hands each new file to the drive whole, "
                    + "with the free runs of its mini-group. It learns the address when the write completes, and writes the inode only after that.",
                "As in the paper, each file is a request of its own. Linux also joins neighbouring requests, which range writes rule out, so the gain against that is shown too. "
                    + "Range writes also put allocation off until write-back, which keeps growing files in one piece; that part of the gain is shown alone.",
                "Afterwards all files are read back with a cold cache: files that the drive has placed no longer follow each other on the disk.",
            ],
            Source = $"{Papers.RangeWrites}, section 5",
            HigherIsBetter = ["gain_percent", "gain_against_merging_percent"],
            Parameters =
            [
                Workload,
                Input.Trace with
                {
                    When = WithTrace,
                },
                Files,
                Processes,
                FileSize,
                Fullness,
                .. DriveInput.ForSimulation(),
                Depth,
                VolumeSize,
                Group,
                CacheSize,
                Figures,
                IntegerParameter.Seed,
                .. Input.Options(WithTrace),
            ],
        };

    public void Check(Arguments arguments)
    {
        Study(arguments, DriveInput.LoadToSimulate(arguments));
        if (
            arguments.Get(Workload) == "trace"
            && !Input.Check(arguments, needsTimes: false).HasFlag(TraceFields.File | TraceFields.Operation)
        )
        {
            throw new ParameterException(
                Input.Trace,
                "Allocation needs a file-level trace, with each record's file and operation, such as strace or NFS gives."
            );
        }
    }

    public void Run(RunContext context)
    {
        var arguments = context.Arguments;
        var result = context.Result;
        var study = Study(arguments, DriveInput.LoadToSimulate(arguments, result));
        var traced = arguments.Get(Workload) == "trace" ? ReadTrace(context) : null;
        var calls = traced?.Calls ?? Generate(arguments, arguments.Get(Workload), (int?)arguments.Find(Files));
        var chosen = study with { Fullness = arguments.Get(Fullness), SetUp = traced?.SetUp ?? [] };
        var progress = context.Step("Running the workload", 0.05, 0.3);
        var pair = chosen.Compare(calls, () => progress(0.3));
        var delayed = chosen
            .With(study.Options with { Allocation = AllocationMode.Delayed })
            .Run(calls, () => progress(0.6));
        Report(
            result,
            pair,
            delayed,
            merged: chosen.With(study.Options with { MergesRequests = true }).Run(calls, () => progress(0.8))
        );
        if (arguments.Get(Figures) == "on")
        {
            try
            {
                new Ext2Figures(study, context.Step("Drawing the paper's figures", 0.3, 1)).AddTo(
                    result,
                    [
                        ("untar", Generate(arguments, "untar", null)),
                        ("PostMark", Generate(arguments, "postmark", null)),
                        ("Andrew", Generate(arguments, "andrew", null)),
                    ]
                );
            }
            catch (InputException)
            {
                result.Warn(
                    "Some of the paper's figures are left out, since their workloads do not fit in this file system."
                );
            }
        }
    }

    private static Ext2Study Study(Arguments arguments, Drive drive)
    {
        var bytes = arguments.Find(VolumeSize) * 1e9 ?? Math.Min(UsualVolumeGb * 1e9, drive.Geometry.CapacityBytes);
        var layout = ParameterException.Blame(VolumeSize, () =>
            new GroupLayout(0, (long)bytes, BlockBytes, (int)arguments.Get(Group)).Checked(drive.Geometry)
        );
        return new Ext2Study(
            drive,
            layout,
            new MountOptions(arguments.Get(CacheSize) << 20, ClusterBytes: 128 << 10) { DirtyShare = 0.1 },
            (int)arguments.Get(Depth),
            arguments.Get(IntegerParameter.Seed)
        );
    }

    private static IEnumerable<FileCall> Generate(Arguments arguments, string workload, int? files) =>
        workload switch
        {
            "small_files" => FileLoads.SmallFiles(
                files ?? 1000,
                (long)Math.Ceiling(arguments.Get(FileSize) * 1024),
                (int)arguments.Get(Processes)
            ),
            "untar" => FileLoads.Untar(files ?? 20_000, arguments.Get(IntegerParameter.Seed)),
            "postmark" => FileLoads.PostMark(files ?? 2000, 5L * (files ?? 2000), arguments.Get(IntegerParameter.Seed)),
            _ => FileLoads.Andrew(files ?? 70, compileMs: 1000, arguments.Get(IntegerParameter.Seed)),
        };

    private static TraceCalls ReadTrace(RunContext context)
    {
        var survey = Input.Source(context.Arguments).Survey(context.Step("Reading the trace", 0, 0.02));
        var traced = new TraceCalls(survey.Report.Files);
        survey.ScanInOrder(traced.Add, context.Step("Reading the trace", 0.02, 0.05));
        TraceInput.Describe(context.Result, survey);
        context.Result.Note(
            "The trace runs without its pauses, as one process, with a sync for each flush and each 30 s of its own time."
        );
        context.Result.Warn(
            survey.Report.Format.Id is "strace" or "ellard-nfs"
                ?
                [
                    "Only a flush in the trace makes writes wait. Files opened with O_SYNC, and stable NFS writes, are taken as delayed, and so come out too fast.",
                ]
                : []
        );
        context.Result.Warn(
            survey.Report.Fields.HasFlag(TraceFields.Offset | TraceFields.Size)
                ? []
                :
                [
                    "The trace lacks offsets or sizes, so requests are taken to start their file, and to fill one block where they have no size. Little is then allocated, and little can be gained.",
                ]
        );
        return traced.Calls.Any(call => call.Kind == CallKind.Write)
            ? traced
            : throw new InputException(
                "None of the selected records writes to a file, so there is nothing to allocate."
            );
    }

    private static void Report(ResultBuilder result, Ext2Pair pair, Ext2Outcome delayed, Ext2Outcome merged)
    {
        var againstMerging = (pair with { Classic = merged }).GainPercent;
        result.Metric("gain_percent", "Time saved by range writes", pair.GainPercent, "%", headline: true);
        result.Metric(
            "gain_against_merging_percent",
            "Saved against a host that joins requests",
            againstMerging,
            "%",
            headline: true
        );
        result.Metric(
            "read_back_cost_percent",
            "More time to read the files back",
            pair.ReadBackCostPercent,
            "%",
            headline: true,
            whyMissing: "the workload leaves no file"
        );
        result.Metric(
            "delayed_gain_percent",
            "Time saved by late allocation alone",
            (pair with { Ranged = delayed }).GainPercent,
            "%"
        );
        (string Id, string Name, Ext2Outcome Outcome)[] kinds =
        [
            ("classic", "Classic", pair.Classic),
            ("range", "Range writes", pair.Ranged),
            ("delayed", "Late allocation alone", delayed),
            ("merged", "Classic, joining requests", merged),
        ];
        foreach (var (id, name, outcome) in kinds)
        {
            result.Metric($"{id}_s", $"{name}: the workload", outcome.Seconds, "s");
            result.Metric($"{id}_read_back_s", $"{name}: reading back", outcome.ReadBackSeconds, "s");
        }

        if (againstMerging < 0)
        {
            result.Finding(
                $"Classic ext2 behind a host that sorts and joins its requests, as Linux does, takes {NumberText.Plain(100 * (1 - (merged.Seconds / pair.Ranged.Seconds)), 2)}% less time than range writes here."
            );
        }

        Series Part(string name, Func<Ext2Outcome, double> seconds) =>
            Series.Create(
                name,
                SeriesStyle.StackedBars,
                kinds.Select((kind, index) => ((double)index, seconds(kind.Outcome)))
            );
        result.Chart(
            new Chart(
                "time",
                "Where the workload's time goes",
                new("ext2", "kind") { Categories = [.. kinds.Select(kind => kind.Name)] },
                new("Time", "s"),
                [
                    Part("Seek", it => it.SeekSeconds),
                    Part("Rotation", it => it.RotationSeconds),
                    Part("Transfer, commands and computing", it =>
                        Math.Max(0, it.Seconds - it.SeekSeconds - it.RotationSeconds)
                    ),
                ]
            )
        );
        result.Table(
            "kinds",
            Table.Create(
                "The workload",
                [
                    new("kind", "ext2"),
                    new("time_s", "Time", "s"),
                    new("requests", "Requests"),
                    new("pieces_per_file", "Pieces per file"),
                    new("read_back_s", "Reading back", "s"),
                ],
                kinds.Select(kind =>
                    new object?[]
                    {
                        kind.Name,
                        kind.Outcome.Seconds,
                        kind.Outcome.Requests,
                        kind.Outcome.PiecesPerFile,
                        kind.Outcome.ReadBackSeconds,
                    }
                )
            )
        );
    }
}
