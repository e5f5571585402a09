using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Core.Results;
using StorageLab.Disks;
using StorageLab.DosFs.Fat;
using StorageLab.Experiments.Inputs;
using StorageLab.FileSystems.Dos;
using StorageLab.FileSystems.Groups;
using StorageLab.FileSystems.Host;

namespace StorageLab.Experiments.DosFs;

internal sealed class FsThroughput : IExperiment
{
    private const int FfsBlockBytes = 4096;
    private const int ClusterBytes = 2048;
    private const double TurnaroundMs = 1;

    // What three instances of Iostone need, with room for metadata.
    private const double WorkingMb = 22;

    private static readonly int[] BlockKibs = [2, 4, 8, 16, 32, 64, 128];
    private static readonly int[] ScratchKibs = [0, 10, 100];

    private static readonly ChoiceParameter Block = new(
        "block_kib",
        "Logical block",
        "DosFs's largest request, chosen at mount time."
    )
    {
        Default = "16",
        Choices = [.. BlockKibs.Select(kib => new Choice($"{kib}", $"{kib} KiB"))],
    };

    private static readonly NumberParameter RotationalDelay = new(
        "rotdelay_ms",
        "FFS's rotational delay",
        "The gap that it leaves after each block. With zero, its files are contiguous."
    )
    {
        Unit = "ms",
        Default = 4,
        Min = 0,
        Max = 100,
    };

    private static readonly NumberParameter Fullness = new(
        "aged_fullness",
        "Fullness when aged",
        "Old files come and go until three times this share of the partition has been written."
    )
    {
        Default = 0.4,
        Min = 0,
        Max = 0.9,
    };

    private static readonly NumberParameter Large = new("file_mb", "Large file", "For the sequential transfers.")
    {
        Unit = "MB",
        Default = 5,
        Min = 0.1,
        Max = 1000,
        Advanced = true,
    };

    private static readonly NumberParameter Size = new(
        "partition_mb",
        "Partition",
        "Each file system gets one of this size, at the start of a drive of its own."
    )
    {
        Unit = "MB",
        Default = 60,
        Min = 30,
        Max = 2000,
        Advanced = true,
    };

    private static readonly NumberParameter CacheSize = new(
        "cache_mb",
        "Buffer cache",
        "The paper's machine has 1.3 MB."
    )
    {
        Unit = "MB",
        Default = 1.3,
        Min = 0.3,
        Max = 1000,
        Advanced = true,
    };

    private static readonly NumberParameter Call = new(
        "call_ms",
        "Cost of a call",
        "The paper's open and close take 0.75 ms together."
    )
    {
        Unit = "ms",
        Default = 0.375,
        Min = 0,
        Max = 1000,
        Advanced = true,
    };

    private static readonly NumberParameter Copy = new(
        "copy_mb_s",
        "Rate of copying",
        "The paper's cached reads run at 3.3 MB/s."
    )
    {
        Unit = "MB/s",
        Default = 3.3,
        Min = 0.01,
        Max = 1e6,
        Advanced = true,
    };

    private static readonly NumberParameter Request = new(
        "request_ms",
        "Cost of a disk request",
        "In the paper, dd through the UNIX server takes 2.7 ms longer for each 16 KiB than the kernel alone."
    )
    {
        Unit = "ms",
        Default = 2.7,
        Min = 0,
        Max = 1000,
        Advanced = true,
    };

    public ExperimentDefinition Definition { get; } =
        new()
        {
            Id = "fs-throughput",
            Title = "DosFs against FFS",
            Topic = Topics.FileSystems,
            Summary = "How much do contiguous files and large requests gain over FFS's interleaved blocks?",
            Explanation =
            [
                "The real DosFs code runs on a simulated drive, beside a simulated 4.3BSD FFS that moves 4 KiB at a time and leaves a gap after each block.",
                "DosFs allocates small clusters next to each other, and transfers as many as its logical block holds in one request. It delays all writes, where FFS waits for each new name.",
                "The host is as slow as the paper's 486, by the costs of calls, copying and requests that the paper reports. Every test starts with a cold cache and ends with a sync, on a fresh file system and on an aged one.",
            ],
            Source = $"{Papers.DosFs}, sections 5 and 7",
            HigherIsBetter = ["read_speedup", "_kb_s"],
            Parameters =
            [
                Block,
                RotationalDelay,
                Fullness,
                .. DriveInput.ForSimulation(usualDrive: "maxtor-400"),
                Large,
                Size,
                CacheSize,
                Call,
                Copy,
                Request,
                IntegerParameter.Seed,
            ],
        };

    public void Check(Arguments arguments)
    {
        ParameterException.Blame(Size, () => FfsLayout(arguments, DriveInput.LoadToSimulate(arguments).Geometry));
        if (
            arguments.Get(Size) * (0.95 - (1.15 * arguments.Get(Fullness)))
            < Math.Max(WorkingMb, 1.05 * arguments.Get(Large))
        )
        {
            throw new ParameterException(
                Size,
                $"The aged partition has too little room left for the tests. Raise it, or lower {Fullness.Name} or {Large.Name}."
            );
        }
    }

    public void Run(RunContext context)
    {
        var arguments = context.Arguments;
        var result = context.Result;
        var drive = DriveInput.LoadToSimulate(arguments, result);
        var fresh = Measure(context, drive, isAged: false);
        var aged = Measure(context, drive, isAged: true);
        var usual = aged.Sweep.Single(it => $"{it.Kib}" == arguments.Get(Block));
        result.Metric(
            "read_speedup",
            "DosFs's reads over FFS's, aged",
            usual.Read / aged.Ffs.Read,
            "times",
            headline: true
        );
        result.Metric("dosfs_read_kb_s", "DosFs reads, aged", usual.Read, "kB/s", headline: true);
        result.Metric("ffs_read_kb_s", "FFS reads, aged", aged.Ffs.Read, "kB/s", headline: true);
        result.Metric(
            "dosfs_read_without_read_ahead_kb_s",
            "DosFs reads without read-ahead, aged",
            usual.ReadAlone,
            "kB/s"
        );
        result.Metric(
            "dosfs_fresh_read_kb_s",
            "DosFs reads, fresh",
            fresh.Sweep.Single(it => it.Kib == usual.Kib).Read,
            "kB/s"
        );
        result.Metric("dosfs_write_kb_s", "DosFs writes, aged", usual.Write, "kB/s");
        result.Metric("ffs_write_kb_s", "FFS writes, aged", aged.Ffs.Write, "kB/s");
        foreach (var (id, name, it) in new[] { ("fresh", "fresh", fresh), ("aged", "aged", aged) })
        {
            Series Level(string title, double rate) =>
                Series.Create(title, SeriesStyle.Reference, [(BlockKibs[0], rate), (BlockKibs[^1], rate)]) with
                {
                    Secondary = true,
                };
            Series Curve(string title, Func<Transfers, double> rate) =>
                Series.Create(title, SeriesStyle.Line, it.Sweep.Select(point => ((double)point.Kib, rate(point))));
            result.Chart(
                new Chart(
                    $"sequential_{id}",
                    $"A large file, {name}",
                    new("DosFs's logical block", "KiB", AxisScale.Log),
                    new("Transfer rate", "kB/s") { Min = 0 },
                    [
                        Curve("Read", point => point.Read),
                        Curve("Read, no read-ahead", point => point.ReadAlone),
                        Curve("Write", point => point.Write),
                        Level("FFS read", it.Ffs.Read),
                        Level("FFS write", it.Ffs.Write),
                    ]
                )
            );
        }

        Series Relative(string name, Outcome it) =>
            Series.Create(
                name,
                SeriesStyle.Bars,
                it.Tests.Select((test, index) => ((double)index, 100 * test.DosFs / test.Ffs))
            );
        result.Chart(
            new Chart(
                "tests",
                "DosFs's time, as a share of FFS's",
                new("Test", "name") { Categories = [.. aged.Tests.Select(test => test.Name)] },
                new("Time", "% of FFS"),
                [Relative("Fresh", fresh), Relative("Aged", aged)]
            )
        );
        AddClaims(result, aged, drive.Geometry);
        result.Table(
            "tests",
            Table.Create(
                "Tests (the paper's Tables 7-1 and 7-3)",
                [
                    new("test", "Test"),
                    new("ffs_s", "FFS, fresh", "s"),
                    new("dosfs_s", "DosFs, fresh", "s"),
                    new("ffs_aged_s", "FFS, aged", "s"),
                    new("dosfs_aged_s", "DosFs, aged", "s"),
                    new("small_blocks_aged_s", "DosFs at 2 KiB, aged", "s"),
                ],
                fresh.Tests.Zip(aged.Tests, (young, old) =>
                    new object?[] { young.Name, young.Ffs, young.DosFs, old.Ffs, old.DosFs, old.SmallBlocks }
                )
            )
        );
    }

    private static GroupLayout FfsLayout(Arguments arguments, Geometry disk) =>
        new GroupLayout(
            0,
            (long)(arguments.Get(Size) * 1e6),
            FfsBlockBytes,
            (int)Math.Clamp(16.0 * disk.CapacityBytes / disk.Cylinders / FfsBlockBytes, 64, FfsBlockBytes)
        )
        {
            FragmentsPerBlock = Math.Clamp(FfsBlockBytes / disk.SectorBytes, 1, 8),
            BitmapBlocks = 1,
            BytesPerInode = 4096,
        }.Checked(disk);

    private static Outcome Measure(RunContext context, Drive drive, bool isAged)
    {
        var arguments = context.Arguments;
        var disk = drive.Geometry;
        var progress = context.Step(isAged ? "Aged" : "Fresh", isAged ? 0.4 : 0, isAged ? 1 : 0.4);
        var done = 0.0;
        var bytes = (long)(arguments.Get(Size) * 1e6);
        var cacheBytes = (long)(arguments.Get(CacheSize) * 1e6);
        var large = (long)(arguments.Get(Large) * 1e6);
        ThroughputBench Bench(Func<HostDisk, IFileSystem> make)
        {
            var queue = HostDisk.Elevator(drive, TurnaroundMs);
            queue.RequestCostMs = arguments.Get(Request);
            var bench = new ThroughputBench(
                make(queue),
                files => new SlowHost(files, arguments.Get(Call), arguments.Get(Copy)),
                arguments.Get(IntegerParameter.Seed),
                () => progress(done)
            );
            bench.Age(isAged ? (long)(arguments.Get(Fullness) * bytes) : 0);
            return bench;
        }

        var gap = (int)Math.Ceiling(arguments.Get(RotationalDelay) * disk.RawRate(0) * 1e3 / FfsBlockBytes);
        var ffs = Bench(queue => new GroupFileSystem(
            queue,
            FfsLayout(arguments, disk),
            new FfsPolicy(FfsBlockBytes / 4) { GapBlocks = gap },
            new MountOptions(cacheBytes, FfsBlockBytes) { SynchronousNames = true }
        ));
        var dosFs = Bench(queue => new SimulatedDosFs(
            queue,
            new Formatter(bytes) { ClusterBytes = ClusterBytes, Now = default },
            new FatOptions { CacheBytes = cacheBytes, Clock = FixedClock.Instance }
        ));
        ThroughputBench At(int kib, bool readsAhead = true) =>
            dosFs.Mounted(options => options with { BlockBytes = kib << 10, ReadsAhead = readsAhead });
        Test Compare(string name, Func<ThroughputBench, double> seconds)
        {
            done += 0.1;
            return new Test(
                name,
                seconds(ffs),
                seconds(At(int.Parse(arguments.Get(Block), System.Globalization.CultureInfo.InvariantCulture))),
                seconds(At(ClusterBytes >> 10))
            );
        }

        return new Outcome(
            ffs.Sequential(large),
            [
                .. BlockKibs.Select(kib =>
                    At(kib).Sequential(large) is var (write, read)
                        ? new Transfers(kib, write, read, At(kib, readsAhead: false).Sequential(large).Read)
                        : null!
                ),
            ],
            [
                .. ScratchKibs.Select(kib =>
                    Compare($"Create and delete {kib} KiB", bench => bench.CreateAndDelete(kib << 10))
                ),
                Compare("Untar", bench => bench.Untar()),
                Compare("Copy a tree", bench => bench.Tree().Copy),
                Compare("Remove a tree", bench => bench.Tree().Remove),
                .. Enumerable
                    .Range(1, 3)
                    .Select(instances => Compare($"Iostone × {instances}", bench => bench.Iostone(instances))),
            ]
        );
    }

    private static void AddClaims(ResultBuilder result, Outcome aged, Geometry disk)
    {
        var small = aged.Sweep[0];
        var usual = aged.Sweep.Single(it => it.Kib == 16);
        double Share(string test) => aged.Tests.Single(it => it.Name == test) is var it ? 100 * it.DosFs / it.Ffs : 0;
        var lostRevolution = Core.Text.NumberText.Plain(
            Math.Round(FfsBlockBytes / (disk.RevolutionMs + (3 * FfsBlockBytes / disk.RawRate(0) / 1e3)))
        );
        Claim.AddTo(
            result,
            new(
                "FFS reads",
                170,
                aged.Ffs.Read,
                "kB/s",
                $"A revolution lost for every block, beside a gap of two, gives {lostRevolution} kB/s, so the paper's FFS seems to have lost one. Here the drive's cache and the gap prevent that."
            ),
            new(
                "DosFs reads",
                850,
                usual.Read,
                "kB/s",
                "Two differences cancel. The aged file here fills old holes, where the paper's was contiguous; and the host's work overlaps the drive's perfectly, so a fresh one is read faster than in the paper."
            ),
            new(
                "DosFs reads at 2 KiB",
                480,
                small.Read,
                "kB/s",
                "The host's cost of a request sets it, and that is estimated from the paper's dd."
            ),
            new(
                "The same without read-ahead",
                340,
                small.ReadAlone,
                "kB/s",
                "The drive reads ahead by itself, so only the overlap of host and bus is lost."
            ),
            new("FFS writes", 178, aged.Ffs.Write, "kB/s", "As for its reads."),
            new(
                "DosFs writes",
                382,
                usual.Write,
                "kB/s",
                "Each request loses a revolution. MS-DOS itself wrote at 624 kB/s."
            ),
            new("Untar, DosFs's time of FFS's", 80, Share("Untar"), "%", "The paper unpacked to a floppy."),
            new(
                "Copying a tree, likewise",
                76,
                Share("Copy a tree"),
                "%",
                "Here FFS waits for each new inode and name. The paper's 3 ms to create and delete a file suggest that its FFS did not."
            ),
            new(
                "Iostone, likewise",
                84,
                Share("Iostone × 1"),
                "%",
                "The load has Iostone's files, and fewer operations."
            )
        );
    }

    private sealed record Transfers(int Kib, double Write, double Read, double ReadAlone);

    private sealed record Test(string Name, double Ffs, double DosFs, double SmallBlocks);

    private sealed record Outcome((double Write, double Read) Ffs, List<Transfers> Sweep, List<Test> Tests);
}
