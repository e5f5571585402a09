using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Core.Results;
using StorageLab.Core.Text;
using StorageLab.DosFs;
using StorageLab.DosFs.Devices;
using StorageLab.DosFs.Fat;
using StorageLab.DosFs.Tools;
using StorageLab.Experiments.Samples;

namespace StorageLab.Experiments.DosFs;

internal sealed class ImageInspect : IExperiment
{
    private const int MaxRows = 2000;
    private const int MaxEntries = 1_000_000;
    private const int MaxCells = 1024;

    private static readonly DatasetParameter Image = new(
        "image",
        "Image",
        "FAT12, FAT16, FAT32 or ISO 9660, compressed or not. It is only read."
    )
    {
        Accepts = DatasetKinds.Image,
        Default = ImageSample.Sample.Id,
    };

    private static readonly IntegerParameter Partition = new(
        "partition",
        "Partition",
        "Needed only for an image with several FAT partitions."
    )
    {
        Min = 1,
        Max = 128,
        Advanced = true,
    };

    private static readonly Column[] TreeColumns =
    [
        new("path", "Path"),
        new("mode", "Mode"),
        new("owner", "Owner"),
        new("bytes", "Size", "bytes"),
        new("pieces", "Pieces"),
        new("slack_bytes", "Slack", "bytes"),
        new("modified", "Modified"),
        new("target", "Link to"),
    ];

    public ExperimentDefinition Definition { get; } =
        new()
        {
            Id = "image-inspect",
            Title = "Inside a disk image",
            Topic = Topics.FileSystems,
            Summary = "What does this FAT or ISO image hold, how scattered is it, and is it sound?",
            Explanation =
            [
                "The whole tree is read, with each file's pieces. Slack is what a file leaves unused in its last cluster.",
                "A FAT image also goes through the checks of storagelab dosfs fsck. Nothing is repaired here; that command does it, and dosfs tune compacts.",
            ],
            Source = $"{Papers.DosFs}, sections 2, 4 and 6",
            HigherIsBetter = ["free_bytes"],
            Parameters = [Image, Partition],
        };

    public void Check(Arguments arguments) =>
        ParameterException.Blame(Image, () =>
            Images.Recognizes(arguments.Files[Image.Name])
                ? true
                : throw new InputException(
                    $"{InputException.Quote(arguments.Files[Image.Name].Name)} is not a FAT or ISO 9660 image, and has no partition table."
                )
        );

    public void Run(RunContext context)
    {
        using var file = FileDevice.Open(context.Arguments.Files[Image.Name], context.Step("Unpacking", 0, 0.5));
        var result = context.Result;
        var device = Images.Locate(file, (int?)context.Arguments.Find(Partition));
        var progress = context.Step("Reading the tree", 0.5, 1);
        var volume = Images.MountReadOnly(device, new FatOptions { Clock = FixedClock.Instance });
        var faults = new List<string>();
        var entries = new List<Entry>();
        var pieces = 0L;
        foreach (var node in volume.Root.Walk(damage => faults.Add(damage.Message)))
        {
            progress(0);
            entries.Add(Describe(node, device, faults));
            if (entries.Count > MaxEntries || (pieces += entries[^1].Extents.Count) > 20 * MaxEntries)
            {
                throw new InputException(
                    "The image has more than a million entries or 20 million pieces, which is the limit here. storagelab dosfs has none."
                );
            }
        }

        var findings =
            volume is FatVolume
                ? new Checker(device).Findings
                : [.. faults.Select(fault => new Finding(Severity.Fatal, "", fault, ""))];
        var files = entries.FindAll(entry => entry.Node.Kind == NodeKind.File);
        var stored = files.FindAll(entry => entry.Extents.Count > 0);
        result.Metric("files", "Files", files.Count, headline: true);
        result.Metric(
            "fragmented_percent",
            "Files in several pieces",
            stored.Count == 0 ? 0 : 100.0 * stored.Count(entry => entry.Extents.Count > 1) / stored.Count,
            "%",
            headline: true
        );
        result.Metric("slack_bytes", "Slack", files.Sum(entry => entry.Slack), "bytes", headline: true);
        result.Metric("findings", "Faults found", findings.Count, headline: true);
        result.Metric("directories", "Directories", entries.Count(entry => entry.Node.Kind == NodeKind.Directory) - 1);
        result.Metric("links", "Symbolic links", entries.Count(entry => entry.Node.Kind == NodeKind.Link));
        result.Metric("data_bytes", "Files' data", files.Sum(entry => entry.Node.Size), "bytes");
        result.Metric("volume_bytes", "The volume", volume.Bytes, "bytes");
        result.Metric("free_bytes", "Free", volume.FreeBytes, "bytes");
        result.Metric("cluster_bytes", "Cluster", volume.UnitBytes, "bytes");
        result.Finding(
            $"It is {volume.Format}{(faults.Count == 0 && volume.Label.Length > 0 ? $", labelled {InputException.Quote(volume.Label)}" : "")}, {(findings.Count == 0 ? "and no fault was found" : $"with {NumberText.Count(findings.Count, "fault")}")}."
        );
        result.Warn(
            faults
                .Take(1)
                .Select(fault => $"What cannot be read is missing from the map, the pieces and the slack. {fault}")
        );
        AddCharts(result, volume, entries, stored);
        if (findings.Count > 0)
        {
            result.Table(
                "findings",
                Table.Create(
                    "Faults",
                    [
                        new("severity", "Severity"),
                        new("path", "Path"),
                        new("problem", "Problem"),
                        new("repair", "What a repair does"),
                    ],
                    findings
                        .Take(MaxRows)
                        .Select(finding =>
                            new object?[]
                            {
                                finding.Severity.ToString().ToLowerInvariant(),
                                finding.Path,
                                finding.Problem,
                                finding.Repair,
                            }
                        )
                )
            );
        }

        result.Table("tree", Table.Create("The tree", TreeColumns, entries.Take(MaxRows).Select(Row)));
        if (entries.Count > MaxRows)
        {
            result.File(
                "whole-tree.csv",
                $"All {NumberText.Plain(entries.Count)} entries; the table has the first {NumberText.Plain(MaxRows)}.",
                stream => Csv.Write(stream, TreeColumns.Select(column => column.Name), entries.Select(Row))
            );
        }
    }

    private static object?[] Row(Entry it) =>
        [
            it.Node.Path,
            it.Node.HasOwnAttributes ? it.Node.Attributes.ToLetters()
            : it.Node.Kind == NodeKind.Directory ? "directory"
            : "file",
            it.Node.HasOwnAttributes ? $"{it.Node.Attributes.Owner}:{it.Node.Attributes.Group}" : null,
            it.Node.Size,
            it.Extents.Count,
            it.Slack,
            $"{it.Node.ModifiedUtc:yyyy-MM-dd HH:mm:ss}",
            it.Target,
        ];

    private static Entry Describe(Node node, IBlockDevice device, List<string> faults)
    {
        try
        {
            // Extents that follow each other are one piece. Reading the last byte shows a file that the image has lost, or that cannot be unpacked.
            var extents = new List<(long Offset, long Bytes)>();
            foreach (var (offset, bytes) in node.Extents)
            {
                var continues = extents is [.., var last] && last.Offset + last.Bytes == offset;
                extents.AddRange(continues ? [] : [(offset, 0)]);
                extents[^1] = (extents[^1].Offset, extents[^1].Bytes + bytes);
            }

            _ = node is { Kind: NodeKind.File, Size: > 0 } ? node.Read(node.Size - 1, stackalloc byte[1]) : 0;
            return new Entry(
                node,
                extents.FindAll(extent => extent.Offset < device.Length),
                node.Kind == NodeKind.Link ? node.LinkTarget : null
            );
        }
        catch (VolumeException damage)
        {
            faults.Add(damage.Message);
            return new Entry(node, [], null);
        }
    }

    private static void AddCharts(ResultBuilder result, IVolume volume, List<Entry> entries, List<Entry> files)
    {
        var units = Math.Max(1, volume.Bytes / volume.UnitBytes);
        var cellBytes = ((units + MaxCells - 1) / MaxCells) * volume.UnitBytes;
        double[] Shares(IEnumerable<Entry> some)
        {
            var cells = new double[Math.Max(1, (volume.Bytes + cellBytes - 1) / cellBytes)];
            foreach (var (offset, bytes) in some.SelectMany(entry => entry.Extents).Distinct())
            {
                for (var cell = offset / cellBytes; cell < cells.Length && cell * cellBytes < offset + bytes; cell++)
                {
                    cells[cell] = Math.Min(
                        100,
                        cells[cell]
                            + (
                                100.0
                                * (
                                    Math.Min(offset + bytes, (cell + 1) * cellBytes)
                                    - Math.Max(offset, cell * cellBytes)
                                )
                                / cellBytes
                            )
                    );
                }
            }

            return cells;
        }

        (string Name, double[] Cells)[] layers =
        [
            ("directories", Shares(entries.Where(entry => entry.Node.Kind == NodeKind.Directory))),
            ("files in several pieces", Shares(files.Where(entry => entry.Extents.Count > 1))),
            ("all in use", Shares(entries)),
        ];
        result.Chart(
            new Chart(
                "cluster_map",
                "Cluster map",
                new("Offset", "MB"),
                new("In use", "%") { Min = 0, Max = 101 },
                [
                    .. Enumerable
                        .Reverse(layers)
                        .Take(2)
                        .Select(layer =>
                            Series.Histogram(
                                char.ToUpperInvariant(layer.Name[0]) + layer.Name[1..],
                                Enumerable
                                    .Range(0, ((layer.Cells.Length + 15) / 16) + 1)
                                    .Select(bin => 16.0 * bin * cellBytes / 1e6),
                                layer.Cells.Chunk(16).Select(cells => cells.Average())
                            )
                        ),
                ]
            )
            {
                Cells = new CellMap(
                    "in use",
                    "unused",
                    [
                        .. layers.Select(layer => new CellFrame(
                            layer.Name,
                            [.. layer.Cells.Select(share => share > 0 ? (int)Math.Ceiling(share - 1e-9) : (int?)null)]
                        )),
                    ]
                ),
                Caption =
                    $"Each cell is {NumberText.Bytes(cellBytes)}. The first hold the file system's own tables, and show as unused.",
            }
        );
        (string Name, int Most)[] bins =
        [
            ("1", 1),
            ("2", 2),
            ("3–4", 4),
            ("5–8", 8),
            ("9–16", 16),
            ("17–64", 64),
            ("More", int.MaxValue),
        ];
        var counts = files
            .CountBy(entry => Array.FindIndex(bins, bin => entry.Extents.Count <= bin.Most))
            .ToDictionary();
        result.Chart(
            new Chart(
                "pieces",
                "Fragmentation",
                new("Pieces", "count") { Categories = [.. bins.Select(bin => bin.Name)] },
                new("Files", "count"),
                [
                    Series.Create(
                        "Files",
                        SeriesStyle.Bars,
                        bins.Select((_, index) => ((double)index, (double)counts.GetValueOrDefault(index)))
                    ),
                ]
            )
        );
    }

    private sealed record Entry(Node Node, List<(long Offset, long Bytes)> Extents, string? Target)
    {
        public long Slack =>
            Node.Kind == NodeKind.File ? Math.Max(0, Extents.Sum(extent => extent.Bytes) - Node.Size) : 0;
    }
}
