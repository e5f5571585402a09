using System.Text;
using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Core.Results;
using StorageLab.Core.Text;
using StorageLab.DosFs;
using StorageLab.DosFs.Devices;
using StorageLab.DosFs.Fat;

namespace StorageLab.Experiments.DosFs;

internal sealed class SpaceOverhead : IExperiment
{
    private const long FloppyBytes = 1440 << 10;
    private const int MaxClusters = 1 << 25;
    private const string Generated = "generated";

    private static readonly int[] FileKibs = [1, 8, 32, 128];

    private static readonly DatasetParameter Set = new("files", "Files", "A tar, a zip, or a list of sizes in bytes.")
    {
        Accepts = DatasetKinds.FileSet,
        Default = Generated,
        Choices = [new(Generated, "Generated", "With the count and the total size of the paper's, unless changed.")],
    };

    private static readonly IntegerParameter Count = new("file_count", "Count", "The paper has 194.")
    {
        Default = 194,
        Min = 1,
        Max = FileSet.MaxFiles,
        When = new(Set.Name, Generated),
    };

    private static readonly IntegerParameter Directories = new("directories", "Directories", "The paper has 7.")
    {
        Default = 7,
        Min = 1,
        Max = 100_000,
        When = Count.When,
    };

    private static readonly IntegerParameter Total = new("total_bytes", "Total size", "The paper has 978,634.")
    {
        Unit = "bytes",
        Default = 978_634,
        Min = 0,
        Max = 1L << 40,
        When = Count.When,
    };

    private static readonly NumberParameter Size = new(
        "volume_mb",
        "Volume",
        "Blank for a floppy of 1.47 MB, or half as much again as the files need if that is more."
    )
    {
        Unit = "MB",
        Min = 0.1,
        Max = 2_000_000,
    };

    private static readonly IntegerParameter Fats = new("fats", "FATs", "Copies of the allocation table.")
    {
        Default = 2,
        Min = 1,
        Max = 8,
        Advanced = true,
    };

    public ExperimentDefinition Definition { get; } =
        new()
        {
            Id = "space-overhead",
            Title = "The cost of metadata and slack",
            Topic = Topics.FileSystems,
            Summary = "Which cluster size leaves the most room after my files, and how does FAT compare with FFS?",
            Explanation =
            [
                "For each cluster size, a real FAT image is made in memory and the files are created on it, with their names. What is free afterwards is measured. The FFS side follows the paper's formula.",
                "Small clusters waste less at the end of each file, and need a larger FAT. FFS pays for inodes and cylinder groups before it holds a file.",
                "The last three charts are the paper's formulas alone, for units of 512 bytes on a 60 MB partition. They do not depend on the files.",
            ],
            Source = $"{Papers.DosFs}, section 6",
            HigherIsBetter = ["_free_bytes"],
            Parameters = [Set, Count, Directories, Total, Size, Fats, IntegerParameter.Seed with { When = Count.When }],
        };

    public void Check(Arguments arguments)
    {
        if (arguments.Files.TryGetValue(Set.Name, out var file))
        {
            ParameterException.Blame(Set, () => new Core.Packing.ContentStream(file, opensArchives: false)).Dispose();
        }
    }

    public void Run(RunContext context)
    {
        var arguments = context.Arguments;
        var result = context.Result;
        var set = arguments.Files.TryGetValue(Set.Name, out var file)
            ? FileSet.Read(file, context.Step("Reading the files", 0, 0.2))
            : FileSet.Generate(
                (int)arguments.Get(Count),
                (int)arguments.Get(Directories),
                arguments.Get(Total),
                arguments.Get(IntegerParameter.Seed)
            );
        var data = set.Sizes.Sum();
        var least =
            set.Sizes.Sum(bytes => new SpaceFormulas(1024).Ceil(bytes))
            + (2048.0 * set.Directories.Count)
            + (128.0 * set.Sizes.Count);
        var volume = (long)(
            arguments.Find(Size) * 1e6
            ?? (1.2 * least <= FloppyBytes ? FloppyBytes : Math.Ceiling(1.5 * least / 1e6) * 1e6)
        );
        var progress = context.Step("Filling images", 0.2, 1);
        List<Outcome> outcomes =
        [
            .. Enumerable
                .Range(0, volume <= FloppyBytes ? 4 : 8)
                .Select(step =>
                    Measure(
                        set,
                        new Formatter(volume) { ClusterBytes = 512 << step, Fats = (int)arguments.Get(Fats) },
                        () => progress(step / 8.0)
                    )
                )
                .OfType<Outcome>(),
        ];
        var best = outcomes.MaxBy(outcome => outcome.Free)
            ?? throw new InputException(
                $"No FAT file system of {NumberText.Bytes(volume)} can hold these names: a directory has at most 65,536 slots, and a long name takes several."
            );
        result.Metric(
            "best_cluster_bytes",
            "Best cluster size",
            best.Free < 0 ? double.NaN : best.Unit,
            "bytes",
            headline: true
        );
        result.Metric("dosfs_free_bytes", "Left free by DosFs", best.Free, "bytes", headline: true);
        result.Metric(
            "ffs_free_bytes",
            "Left free by FFS",
            outcomes.Max(outcome => outcome.FfsFree),
            "bytes",
            headline: true
        );
        result.Metric("slack_bytes", "Slack at the best size", best.Slack, "bytes");
        result.Metric("files", "Files", set.Sizes.Count);
        result.Metric("directories", "Directories", set.Directories.Count - 1);
        result.Metric("data_bytes", "Their data", data, "bytes");
        result.Metric("volume_bytes", "The volume", volume, "bytes");
        result.Finding(
            best.Free < 0
                ? $"The files do not fit in {NumberText.Bytes(volume)}. Clusters of {NumberText.Plain(best.Unit)} bytes come nearest, {NumberText.Bytes(-best.Free)} short."
                : $"Clusters of {NumberText.Plain(best.Unit)} bytes, under FAT{best.Bits}, leave the most free: {NumberText.Bytes(best.Free)} of {NumberText.Bytes(volume)}."
        );
        result.Note(
            outcomes.Count == (volume <= FloppyBytes ? 4 : 8)
                ? []
                :
                [
                    "A cluster size has no row if no FAT of this volume has it, if it needs over 33 million clusters, or if a directory overflows.",
                ]
        );
        result.Note(
            best.Renamed == 0
                ? []
                :
                [
                    $"{NumberText.Count(best.Renamed, "name")} that FAT cannot hold, or cannot tell from another, was replaced by a like one.",
                ]
        );
        Series Free(string name, Func<Outcome, double> bytes) =>
            Series.Create(
                name,
                SeriesStyle.Bars,
                outcomes.Select((outcome, index) => ((double)index, bytes(outcome) / 1e6))
            );
        result.Chart(
            new Chart(
                "free",
                "Free space after the files",
                new("Cluster or fragment, bytes", "bytes")
                {
                    Categories = [.. outcomes.Select(outcome => NumberText.Plain(outcome.Unit))],
                },
                new("Free", "MB"),
                [Free("DosFs, measured", it => it.Free), Free("FFS, by formula", it => it.FfsFree)]
            )
            {
                Caption = "Below zero, that much does not fit.",
            }
        );
        AddFigures(result);
        result.Table(
            "sizes",
            Table.Create(
                "By cluster size (the paper's Table 6-1)",
                [
                    new("cluster_bytes", "Cluster", "bytes"),
                    new("fat_bits", "FAT", "bits"),
                    new("slack_bytes", "Slack", "bytes"),
                    new("ffs_free_bytes", "FFS free", "bytes"),
                    new("dosfs_free_bytes", "DosFs free", "bytes"),
                    new("formula_free_bytes", "DosFs free, by formula", "bytes"),
                    new("difference_percent", "DosFs over FFS", "%"),
                ],
                outcomes.Select(it =>
                    new object?[]
                    {
                        it.Unit,
                        it.Bits,
                        it.Slack,
                        it.FfsFree,
                        it.Free,
                        it.FormulaFree,
                        it is { FfsFree: > 0, Free: > 0 } ? 100 * ((it.Free / it.FfsFree) - 1) : null,
                    }
                )
            )
        );
        if (
            file is null
            && (set.Sizes.Count, arguments.Get(Total), volume) == (Count.Default, Total.Default, FloppyBytes)
        )
        {
            AddClaims(result, outcomes);
        }
    }

    private static void AddClaims(ResultBuilder result, List<Outcome> outcomes)
    {
        (int Unit, double DosFs, double Ffs)[] paper =
        [
            (512, 422, 326),
            (1024, 368, 273),
            (2048, 260, 138),
            (4096, 4, -86),
        ];
        Claim.AddTo(
            result,
            paper
                .Join(
                    outcomes,
                    row => row.Unit,
                    outcome => outcome.Unit,
                    (row, it) =>
                        new Claim[]
                        {
                            new(
                                $"DosFs free, at {it.Unit} bytes",
                                row.DosFs,
                                it.Free / 1024,
                                "KiB",
                                "The paper's files are not published, so only their count and total size can be matched. Its floppy has one FAT."
                            ),
                            new(
                                $"FFS free, at {it.Unit} bytes",
                                row.Ffs,
                                it.FfsFree / 1024,
                                "KiB",
                                "The paper measured a real FFS, and this is its formula."
                            ),
                        }
                )
                .SelectMany(pair => pair)
        );
    }

    // Null where there is no such FAT, or where a directory cannot hold its names.
    private static Outcome? Measure(FileSet set, Formatter formatter, Action tick)
    {
        try
        {
            formatter = formatter with
            {
                RootEntries = (int)
                    Math.Clamp(
                        set.Directories[0].Keys.Sum(name => 2 + (name.Length / 13L)),
                        formatter.Bytes <= FloppyBytes ? 224 : 512,
                        65_520
                    ),
            };
            var layout = formatter.Plan();
            var formulas = new SpaceFormulas(formatter.ClusterBytes!.Value);
            if (layout.Clusters > MaxClusters)
            {
                return null;
            }

            var (free, slack, renamed) = Fill(set, formatter, tick);
            var nonRoot = set.Directories.Skip(1).ToList();
            var byFormula =
                formatter.Bytes
                - layout.DataOffset
                - set.Sizes.Sum(bytes => formulas.Ceil(bytes))
                - nonRoot.Sum(directory => formulas.Ceil(32.0 * Math.Max(1, directory.Count)));

            // The fixed cost holds the inodes and bitmaps that newfs makes, so they count only where the files need more.
            var ffsFixed = Math.Max(
                SpaceFormulas.FfsFixed(formatter.Bytes),
                (SpaceFormulas.InodeBytes * (double)(set.Sizes.Count + set.Directories.Count))
                    + (formatter.Bytes / (8.0 * formulas.Unit))
            );
            var ffsUsed =
                set.Sizes.Sum(bytes => formulas.FfsData(bytes) + formulas.FfsIndirect(bytes))
                + set.Directories.Sum(directory =>
                    formulas.Ceil(
                        Math.Max(
                            1,
                            directory.Keys.Sum(name => (double)SpaceFormulas.FfsEntry(Encoding.UTF8.GetByteCount(name)))
                        )
                    )
                );
            return new Outcome(
                formulas.Unit,
                layout.Bits,
                free,
                slack,
                byFormula,
                Math.Round(formatter.Bytes - ffsFixed - ffsUsed),
                renamed
            );
        }
        catch (InputException)
        {
            return null;
        }
    }

    // The names come first, and then the data. What does not fit is counted, and makes the free space negative.
    private static (double Free, double Slack, int Renamed) Fill(FileSet set, Formatter formatter, Action tick)
    {
        var device = new MemoryDevice(formatter.Bytes);
        formatter.Format(device);
        var volume = new FatVolume(device, new FatOptions { Clock = FixedClock.Instance });
        var directories = new Dictionary<int, Node> { [0] = volume.Root };
        var files = new List<(Node File, long Bytes)>();
        var renamed = 0;
        foreach (var (number, entries) in set.Directories.Index())
        {
            tick();
            foreach (var (name, (bytes, directory)) in entries)
            {
                var held = Enumerable
                    .Range(0, int.MaxValue)
                    .Select(attempt =>
                        attempt == 0 ? LongName.Nearest(name) : $"{renamed}_{attempt}{LongName.Nearest(name)}"
                    )
                    .First(it => directories[number].Find(it) is null);
                var node = volume.Create(
                    directories[number],
                    held,
                    new UnixAttributes(directory is null ? NodeKind.File : NodeKind.Directory, 0b111_101_101)
                );
                renamed += held == name ? 0 : 1;
                files.AddRange(directory is null ? [(node, bytes)] : []);
                directories[directory ?? -1] = node;
            }
        }

        var formulas = new SpaceFormulas(volume.UnitBytes);
        var missing = 0.0;
        foreach (var (file, bytes) in files)
        {
            var fits = formulas.Ceil(bytes) <= volume.UsableBytes;
            volume.SetLength(file, fits ? bytes : 0, clears: false);
            missing += fits ? 0 : formulas.Ceil(bytes);
        }

        return (volume.FreeBytes - missing, files.Sum(file => formulas.Ceil(file.Bytes) - file.Bytes), renamed);
    }

    private static void AddFigures(ResultBuilder result)
    {
        const int NameBytes = 12;
        const int PerDirectory = 20;
        const double FatBytes = 2;
        var formulas = new SpaceFormulas(512);
        var fixedBytes = SpaceFormulas.FfsFixed(60 << 20);
        double Ffs(double bytes, double files) =>
            formulas.FfsMetadata(bytes, PerDirectory, NameBytes, fixedBytes / files);
        double Dos(double bytes) => formulas.DosFsMetadata(bytes, PerDirectory, FatBytes);
        static Series Curve(string name, IEnumerable<int> xs, Func<int, double> y) =>
            Series.Create(name, SeriesStyle.Line, xs.Select(x => ((double)x, y(x))));
        var counts = Enumerable.Range(1, 60).Select(step => 100 * step).ToList();
        result.Chart(
            new Chart(
                "metadata_ratio",
                "Metadata: FFS over DosFs",
                new("Files on the disk", "count"),
                new("Ratio", "times", AxisScale.Log),
                [
                    .. FileKibs.Select(kib =>
                        Curve($"Files of {kib} KiB", counts.Where(files => (long)files * kib <= 60 << 10), files =>
                            Ffs(kib << 10, files) / Dos(kib << 10)
                        )
                    ),
                ]
            )
            {
                Caption = "The paper's Figure 6-1. More files share FFS's fixed cost.",
            }
        );
        var sizes = Enumerable.Range(0, 193).Select(step => (int)Math.Round(Math.Pow(2, 8 + (step / 12.0)))).ToList();
        result.Chart(
            new Chart(
                "metadata_by_size",
                "Metadata for one file",
                new("File size", "bytes", AxisScale.Log),
                new("Metadata", "bytes", AxisScale.Log),
                [Curve("DosFs", sizes, bytes => Dos(bytes)), Curve("FFS", sizes, bytes => Ffs(bytes, 6000))]
            )
            {
                Caption =
                    "The paper's Figure 6-2, for 6,000 files. FFS steps up with each indirect block. With units of 512 bytes, one FAT grows faster than FFS's pointers to 4 KiB.",
            }
        );
        var perDirectory = Enumerable.Range(1, 100).ToList();
        result.Chart(
            new Chart(
                "directory_cost",
                "The cost of a directory entry",
                new("Files in the directory", "count"),
                new("For each file", "bytes"),
                [
                    Curve("DosFs", perDirectory, formulas.DosFsEntry),
                    Curve("FFS", perDirectory, files => formulas.FfsEntry(files, NameBytes)),
                    Curve("Difference", perDirectory, files =>
                        formulas.DosFsEntry(files) - formulas.FfsEntry(files, NameBytes)
                    ),
                ]
            )
            {
                Caption = "The paper's Figure 6-3, for names of 12 characters.",
            }
        );
    }

    private sealed record Outcome(
        int Unit,
        int Bits,
        double Free,
        double Slack,
        double FormulaFree,
        double FfsFree,
        int Renamed
    );
}
