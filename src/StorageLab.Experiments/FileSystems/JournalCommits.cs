using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Core.Results;
using StorageLab.Core.Text;
using StorageLab.Disks;
using StorageLab.Experiments.Disks;
using StorageLab.Experiments.Inputs;
using StorageLab.FileSystems.Journaling;
using StorageLab.FileSystems.Loads;

namespace StorageLab.Experiments.FileSystems;

internal sealed class JournalCommits : IExperiment
{
    private const int PaperSkipKib = 600;

    private static readonly IntegerParameter Transactions = new(
        "transactions",
        "Transactions",
        "Each is forced to disk."
    )
    {
        Default = 5000,
        Min = 1,
        Max = 100_000_000,
    };

    private static readonly NumberParameter Think = new(
        "think_ms",
        "Computing per transaction",
        "The mean of an exponential time. The paper does not give it."
    )
    {
        Unit = "ms",
        Default = 1,
        Min = 0,
        Max = 10_000,
    };

    private static readonly ChoiceParameter Place = new(
        "journal_drive",
        "The journal lies",
        "On a shared drive, reads and checkpoints take the heads away from it."
    )
    {
        Default = "shared",
        Choices = [new("shared", "Before the file system, on its drive"), new("own", "On a drive of its own")],
    };

    private static readonly IntegerParameter Branches = new(
        "branches",
        "Branches",
        "TPC-B's scale: each has 10 MB of accounts."
    )
    {
        Default = 20,
        Min = 1,
        Max = 2000,
        Advanced = true,
    };

    private static readonly IntegerParameter Size = new(
        "journal_mib",
        "Journal size",
        "Bark and range writes spread it over four times as much."
    )
    {
        Unit = "MiB",
        Default = 16,
        Min = 1,
        Max = 128,
        Advanced = true,
    };

    private static readonly NumberParameter Turnaround = new(
        "turnaround_ms",
        "Host turnaround",
        "From the end of a transaction's data to the start of its commit block."
    )
    {
        Unit = "ms",
        Default = 0.1,
        Min = 0,
        Max = 1000,
        Advanced = true,
    };

    private static readonly IntegerParameter Skip = new(
        "max_skip_kib",
        "Longest skip",
        "That Bark probes. Blank for the paper's 600 KiB, or a track and a half if that is more."
    )
    {
        Unit = "KiB",
        Min = 1,
        Max = 1 << 16,
        Advanced = true,
    };

    private static readonly IntegerParameter Repeats = new(
        "probes",
        "Probes",
        "For each pause and skip in Bark's table."
    )
    {
        Default = 4,
        Min = 1,
        Max = 100,
        Advanced = true,
    };

    private static readonly (LogKind Kind, string Id, string Name)[] Logs =
    [
        (LogKind.Traditional, "traditional", "Traditional"),
        (LogKind.Bark, "bark", "Bark"),
        (LogKind.RangeWrites, "range", "Range writes"),
        (LogKind.Null, "null", "Null journal"),
    ];

    public ExperimentDefinition Definition { get; } =
        new()
        {
            Id = "journal",
            Title = "A write-ahead region",
            Topic = Topics.FileSystems,
            Summary = "How much faster are commits if the journal skips to wherever the head is about to be?",
            Explanation =
            [
                "A commit block is sent only after its transaction's data is safe. By then its place in a traditional log has passed under the head, and it waits a whole revolution.",
                "Bark sits under the journal and skips ahead. It has learned how far by timing writes to the drive, of which it knows nothing else. A drive with range writes picks the place itself. "
                    + "The null journal writes nothing, and bounds the gain.",
                "Every run ends in a crash. Recovery scans the region, rebuilds the map from a label in front of each write, and reads the committed transactions back.",
            ],
            Source = $"{Papers.RangeWrites}, section 6",
            HigherIsBetter = ["_gain_percent"],
            Parameters =
            [
                Transactions,
                Think,
                Place,
                .. DriveInput.ForSimulation(),
                Branches,
                Size,
                Turnaround,
                Skip,
                Repeats,
                IntegerParameter.Seed,
            ],
        };

    public void Check(Arguments arguments) => Plan(arguments, DriveInput.LoadToSimulate(arguments));

    public void Run(RunContext context)
    {
        var arguments = context.Arguments;
        var result = context.Result;
        var plan = Plan(arguments, DriveInput.LoadToSimulate(arguments, result));
        var disk = plan.Drive.Geometry;
        var trackBytes = disk.Zones[0].SectorsPerTrack * disk.SectorBytes;
        var table = plan.Probe(
            (int)(arguments.Find(Skip) << 10 ?? Math.Max(PaperSkipKib << 10, 3L * trackBytes / 2)),
            (int)arguments.Get(Repeats),
            context.Step("Probing the drive", 0, 0.4)
        );
        result.Note(
            plan.Drive.Cache.WriteBack == WriteBack.Off
                ? []
                :
                [
                    "The drive's write-back cache is switched off, since a commit must be safe when it is reported done.",
                ]
        );
        result.Warn(
            table.Columns * table.SkipStep * disk.SectorBytes >= trackBytes
                ? []
                :
                [
                    $"Bark's skips reach less than a track of {NumberText.Bytes(trackBytes)}, so it cannot always catch the head. Raise {Skip.Name} or {Size.Name}.",
                ]
        );
        JournalOutcome[] RunAll(bool isCached, double from) =>
            [
                .. Logs.Select(
                    (log, index) =>
                        plan.Run(
                            log.Kind,
                            isCached,
                            table,
                            context.Step(
                                $"{log.Name}, {(isCached ? "cached" : "uncached")}",
                                from + (0.075 * index),
                                from + (0.075 * (index + 1))
                            )
                        )
                ),
            ];
        Report(result, uncached: RunAll(isCached: false, 0.4), cached: RunAll(isCached: true, 0.7));
        result.Chart(HeatMap(table, disk, trackBytes));
    }

    private static JournalRun Plan(Arguments arguments, Drive drive)
    {
        if (drive.Geometry.SectorBytes is not (512 or 1024 or 2048 or 4096))
        {
            throw new ParameterException(
                DriveInput.Drive,
                "The journal needs sectors of 512 to 4,096 bytes, in a power of two."
            );
        }

        var plan = new JournalRun(
            drive,
            new TpcB((int)arguments.Get(Branches)),
            (int)(arguments.Get(Size) << 20) / Journal.BlockBytes,
            arguments.Get(Transactions),
            arguments.Get(IntegerParameter.Seed)
        )
        {
            ThinkMs = arguments.Get(Think),
            TurnaroundMs = arguments.Get(Turnaround),
            HasOwnDrive = arguments.Get(Place) == "own",
        };
        var needed = (plan.Layout.FirstSector * drive.Geometry.SectorBytes) + plan.Layout.Bytes;
        return needed <= drive.Geometry.CapacityBytes
            ? plan
            : throw new ParameterException(
                Branches,
                $"The journal, the tables and the history need {NumberText.Bytes(needed)}, and the drive holds {NumberText.Bytes(drive.Geometry.CapacityBytes)}."
            );
    }

    private static void Report(ResultBuilder result, JournalOutcome[] uncached, JournalOutcome[] cached)
    {
        static double Gain(JournalOutcome[] outcomes, int log) =>
            100 * (1 - (outcomes[log].Seconds / outcomes[0].Seconds));
        (string Name, JournalOutcome[] Outcomes)[] loads = [("uncached", uncached), ("cached", cached)];
        foreach (var (index, log) in Logs.Index().Skip(1))
        {
            foreach (var (name, outcomes) in loads)
            {
                result.Metric(
                    $"{log.Id}_{name}_gain_percent",
                    $"{log.Name}: time saved, {name}",
                    Gain(outcomes, index),
                    "%",
                    headline: log.Kind != LogKind.Null
                );
            }
        }

        foreach (var (name, outcomes) in loads)
        {
            result.Metric($"traditional_{name}_s", $"Traditional: run time, {name}", outcomes[0].Seconds, "s");
        }

        result.Metric(
            "lost_transactions",
            "Committed transactions that recovery missed",
            loads
                .SelectMany(load => load.Outcomes.SkipLast(1))
                .Sum(outcome => Math.Abs(outcome.InLog - outcome.Recovered))
        );
        result.Chart(
            new Chart(
                "run_time",
                "Run time",
                new("Tables", "load") { Categories = ["Uncached", "Cached"] },
                new("Time", "s"),
                [
                    .. Logs.Select(
                        (log, index) =>
                            Series.Create(
                                log.Name,
                                SeriesStyle.Bars,
                                loads.Select((load, place) => ((double)place, load.Outcomes[index].Seconds))
                            )
                    ),
                ]
            )
        );
        result.Chart(
            new Chart(
                "write_times",
                "Times of journal writes, cached",
                new("Write time", "ms") { Min = 0, Max = 1.2 * cached.Max(outcome => outcome.WriteMs.Quantile(0.99)) },
                new("Writes at most that long", "%"),
                [.. Logs.SkipLast(1).Select((log, index) => ReplayReport.Cumulative(log.Name, cached[index].WriteMs))]
            )
            {
                Caption =
                    "The paper's Figure 13. Half of the writes are commit blocks; the others carry a descriptor and about five blocks.",
            }
        );
        Claim.AddTo(
            result,
            new(
                "Time saved by Bark, uncached",
                20,
                Gain(uncached, 1),
                "%",
                "The paper measured a real machine, and names neither its drive nor its database's size. After a read, Bark does not know how far the heads must travel back."
            ),
            new(
                "Time saved by Bark, cached",
                61,
                Gain(cached, 1),
                "%",
                "Skipping saves rotation and not transfer, so the gain grows with the length of a track. The paper's skips of 600 KB point to tracks that long; exos-x24 has longer ones, and gains more."
            ),
            new(
                "Reads, of the file system's requests, uncached",
                33,
                100 * uncached[0].ReadShare,
                "%",
                "Here each transaction reads one page and later writes it back; a real database also writes its own log."
            )
        );
        result.Table(
            "logs",
            Table.Create(
                "Run times (the paper's Table 3), and recovery after the cached run",
                [
                    new("log", "Journal"),
                    new("uncached_s", "Uncached", "s"),
                    new("cached_s", "Cached", "s"),
                    new("write_ms", "Mean write, cached", "ms"),
                    new("in_log", "Transactions in the log"),
                    new("recovered", "Recovered"),
                    new("recovery_s", "Recovery", "s"),
                ],
                Logs.Select(
                    (log, index) =>
                        new object?[]
                        {
                            log.Name,
                            uncached[index].Seconds,
                            cached[index].Seconds,
                            cached[index].WriteMs.Mean,
                            cached[index].InLog,
                            cached[index].Recovered,
                            cached[index].RecoverySeconds,
                        }
                )
            )
        );
    }

    private static Chart HeatMap(SkipTable table, Geometry disk, int trackBytes)
    {
        const int MaxCells = 120;
        static int[] Spread(int count) =>
            [.. Enumerable.Range(0, count).Where(index => index % (((count - 1) / MaxCells) + 1) == 0)];
        var rows = Spread((int)Math.Clamp(2 * disk.RevolutionMs / SkipTable.ThinkStepMs, 2, SkipTable.Rows));
        var columns = Spread(Math.Clamp(5 * trackBytes / 2 / disk.SectorBytes / table.SkipStep, 1, table.Columns));
        double Kib(int sectors) => sectors * disk.SectorBytes / 1024.0;
        return new Chart("skip_table", "Bark's table", new("Think time", "ms"), new("Skip", "KiB"), [])
        {
            HeatMap = new HeatMap(
                "Write, ms",
                [.. rows.Select(row => Math.Round(row * SkipTable.ThinkStepMs, 2))],
                [.. columns.Select(column => Kib(column * table.SkipStep))],
                []
            )
            {
                Values =
                [
                    .. columns.Select(column =>
                        rows.Select(row => (double?)Math.Round(table.MeanMs(row, column), 2)).ToList()
                    ),
                ],
            },
            Caption =
                "The mean time of a 4 KiB write, for the first two revolutions and tracks. Bark aims just above a cliff: below it, the sector has passed and a revolution is lost.",
        };
    }
}
