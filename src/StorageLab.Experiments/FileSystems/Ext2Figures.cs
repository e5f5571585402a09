using StorageLab.Core.Results;
using StorageLab.FileSystems.Groups;
using StorageLab.FileSystems.Host;
using StorageLab.FileSystems.Loads;

namespace StorageLab.Experiments.FileSystems;

/// <summary>The paper's Figures 9 to 11 and Table 2, on the chosen drive.</summary>
internal sealed class Ext2Figures(Ext2Study study, Action<double> progress)
{
    private const int SmallFiles = 1000;
    private const int Comparisons = 12;

    private static readonly double[] Fullness = [0, 0.1, 0.25, 0.4, 0.5, 0.6, 0.75, 0.9];

    private static readonly Axis PerFile = new("Time per file", "ms") { Min = 0 };

    private int done;

    public static Series[] Both(
        SeriesStyle style,
        IEnumerable<(double X, Ext2Pair Pair)> points,
        Func<Ext2Outcome, double> value
    ) =>
        [
            Series.Create("Classic", style, points.Select(it => (it.X, value(it.Pair.Classic)))),
            Series.Create("Range writes", style, points.Select(it => (it.X, value(it.Pair.Ranged)))),
        ];

    public void AddTo(ResultBuilder result, IReadOnlyList<(string Name, IEnumerable<FileCall> Calls)> programs)
    {
        var byFullness = Fullness
            .Select(share =>
                (X: 100 * share, Pair: Compare(FileLoads.SmallFiles(SmallFiles, 4096, processes: 1), share))
            )
            .ToList();
        var one = byFullness[0].Pair;
        var many = Compare(FileLoads.SmallFiles(SmallFiles, 4096, processes: SmallFiles));
        static double MsPerFile(Ext2Outcome outcome) => 1e3 * outcome.Seconds / SmallFiles;
        result.Chart(
            new Chart(
                "small_files",
                "Small files in an empty group",
                new("Written by", "processes") { Categories = ["One process", "Many processes"] },
                PerFile,
                Both(SeriesStyle.Bars, [(0, one), (1, many)], MsPerFile)
            )
            {
                Caption =
                    "The paper's Figure 9: 1,000 files of 4 KiB in one directory. Many processes spread them over all sixteen mini-groups.",
            }
        );

        Series Placed(string name, Ext2Outcome outcome) =>
            Series.Create(
                name,
                SeriesStyle.Bars,
                outcome.FilesByMiniGroup.Select((files, index) => ((double)index, (double)files))
            );
        result.Chart(
            new Chart(
                "mini_groups",
                "Where the small files went",
                new("Mini-group", "number")
                {
                    Categories = [.. Enumerable.Range(0, Ext2Policy.MiniGroups).Select(index => $"{index}")],
                },
                new("Files", "count"),
                [
                    Placed("One, classic", one.Classic),
                    Placed("One, range writes", one.Ranged),
                    Placed("Many, classic", many.Classic),
                    Placed("Many, range writes", many.Ranged),
                ]
            )
            {
                Caption =
                    "The paper's Figure 10. The drive picks the block, and the file system still picks the mini-group.",
            }
        );
        result.Chart(
            new Chart(
                "fullness",
                "Small files in a group that is partly full",
                new("Fullness", "%"),
                PerFile,
                Both(SeriesStyle.Line, byFullness, MsPerFile)
            )
            {
                Caption = "The paper's Figure 11, for one process. The blocks in use are picked at random.",
            }
        );

        var pairs = programs.Select(program => (program.Name, Pair: Compare(program.Calls))).ToList();
        result.Table(
            "programs",
            Table.Create(
                "Programs (the paper's Table 2)",
                [
                    new("program", "Shaped like"),
                    new("classic_s", "Classic", "s"),
                    new("range_s", "Range writes", "s"),
                    new("gain_percent", "Time saved", "%"),
                    new("classic_read_s", "Read back, classic", "s"),
                    new("range_read_s", "Read back, range writes", "s"),
                ],
                pairs.Select(it =>
                    new object?[]
                    {
                        it.Name,
                        it.Pair.Classic.Seconds,
                        it.Pair.Ranged.Seconds,
                        it.Pair.GainPercent,
                        it.Pair.Classic.ReadBackSeconds,
                        it.Pair.Ranged.ReadBackSeconds,
                    }
                )
            )
        );
        Claim.AddTo(
            result,
            new(
                "Time saved on small files, half full",
                20,
                byFullness.Single(it => it.X == 50).Pair.GainPercent,
                "%",
                "The paper gives neither the files' size nor how the group was filled. Here single blocks are in use at random."
            ),
            new(
                "Range writes at 90% full, slower than when empty",
                70,
                100 * ((byFullness[^1].Pair.Ranged.Seconds / one.Ranged.Seconds) - 1),
                "%",
                "It depends on how many free blocks a track has left, and so on the same unknowns."
            ),
            new(
                "Time saved on untar",
                16,
                pairs[0].Pair.GainPercent,
                "%",
                "The tree is generated. Files that follow each other on the disk miss a revolution unless the queue holds a better one."
            ),
            new(
                "Time saved on PostMark",
                35,
                pairs[1].Pair.GainPercent,
                "%",
                "The paper gives neither PostMark's settings nor its cache's. Appends, overwrites and inodes have fixed places, and gain nothing."
            ),
            new(
                "Time saved on Andrew",
                0,
                pairs[2].Pair.GainPercent,
                "%",
                "Compiling takes nearly all of the time. How long it takes is assumed."
            )
        );
    }

    private Ext2Pair Compare(IEnumerable<FileCall> calls, double fullness = 0)
    {
        var share = (double)done++ / Comparisons;
        return (study with { Fullness = fullness, SetUp = [] }).Compare(calls, () => progress(share));
    }
}
