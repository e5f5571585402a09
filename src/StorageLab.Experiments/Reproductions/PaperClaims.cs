using StorageLab.Core.Results;

namespace StorageLab.Experiments.Reproductions;

/// <summary>The checkable claims of the five papers. The page, the API and the manual all show this list.</summary>
public static class PaperClaims
{
    private const string OwnFiles = "The paper's traces are not public, and this is a synthetic sample.";
    private const string OwnServers =
        "The paper's servers' traces are not public, and this is a synthetic workstation.";

    private static readonly Setup Cleaning = new("lfs-cleaning");
    private static readonly Setup Johnson = new("burst-model", "fit=johnson");
    private static readonly Setup InGroup = new("range-writes", "span=group range=group figures=off");

    public static IReadOnlyList<(string Paper, IReadOnlyList<PaperClaim> Claims)> ByPaper { get; } =
    [
        (
            Papers.MultiZoneDisks,
            [
                new(
                    "Sectors a track, weighted by block, with three zones",
                    Bound.Exactly,
                    144,
                    "",
                    new("transfer-rate", "drive=three-zones"),
                    Metric("block_weighted_sectors_per_track", "The paper's worked example.")
                ),
                new(
                    "Sectors on the median block's track, with a zone a track",
                    Bound.Exactly,
                    143,
                    "",
                    new("transfer-rate", "drive=single-track-zones"),
                    Metric("median_sectors_per_track", "The paper's worked example.")
                ),
                new(
                    "Largest error of a line through the ST11200's rates",
                    Bound.About,
                    8,
                    "%",
                    new("transfer-rate", "drive=st11200"),
                    Metric(
                        "linear_max_error_percent",
                        "The real zone table is not published. The catalogue's zones are even, and so nearer to a line."
                    )
                ),
                Beside("zone-fill", "Fall of the write rate", 25, "%"),
                Beside("zone-fill", "Fall of the read rate", 23, "%"),
                Beside("zone-fill", "Writes, of the calculated rate", 80, "%"),
            ]
        ),
        (
            Papers.TwoLevelArrivals,
            [
                new(
                    "Half the 95% interval at which a simulation stops, of its mean",
                    Bound.AtMost,
                    5,
                    "%",
                    new("conflicts", "arrivals=poisson propagation_rates_per_s=1"),
                    result =>
                        (
                            result.Metrics["simulated_time_to_conflict_s"] is var it
                                ? 50 * (it.High - it.Low) / it.Value
                                : null,
                            "It checks the paper's method, on Poisson updates, and no result of it."
                        )
                ),
                new(
                    "A Poisson model's error in the time to conflict",
                    Bound.AtLeast,
                    30,
                    "%",
                    new("conflicts"),
                    result =>
                        (
                            100
                                * (
                                    (
                                        result.Metrics["poisson_time_to_conflict_s"].Value
                                        / result.Metrics["exact_time_to_conflict_s"].Value
                                    ) - 1
                                ),
                            $"The paper calls the model poor, and accepts others within 30%. {OwnFiles}"
                        )
                )
                {
                    IsComparable = false,
                },
                new(
                    "Files whose two-level model is within 30%",
                    Bound.About,
                    72,
                    "%",
                    Johnson,
                    Metric(
                        "streams_within_30_percent",
                        $"The paper has 13 of 18. {OwnFiles} The paper's fit does far worse on public traces."
                    )
                )
                {
                    IsComparable = false,
                },
                new(
                    "The median file's error under that model",
                    Bound.AtMost,
                    30,
                    "%",
                    Johnson,
                    Metric("median_error_percent", OwnFiles)
                )
                {
                    IsComparable = false,
                },
            ]
        ),
        (
            Papers.RangeWrites,
            [
                new(
                    "An ordinary write within a block group",
                    Bound.About,
                    12,
                    "ms",
                    InGroup,
                    Metric("ordinary_service_ms", "The paper simulated the same drive, the HP C2247A.")
                ),
                new(
                    "The same with a wide choice of places",
                    Bound.About,
                    4,
                    "ms",
                    InGroup,
                    Metric(
                        "mean_service_ms",
                        "Here the choice is the whole group; the paper's is 64 ranges of 100 blocks."
                    )
                ),
                Beside("ext2-allocation", "Time saved on small files, half full", 20, "%"),
                Beside("ext2-allocation", "Time saved on untar", 16, "%"),
                Beside("ext2-allocation", "Time saved on PostMark", 35, "%"),
                Beside("ext2-allocation", "Time saved on Andrew", 0, "%"),
                Beside("journal", "Time saved by Bark, uncached", 20, "%"),
                Beside("journal", "Time saved by Bark, cached", 61, "%"),
            ]
        ),
        (
            Papers.DosFs,
            [
                Beside("space-overhead", "DosFs free, at 512 bytes", 422, "KiB"),
                Beside("space-overhead", "FFS free, at 512 bytes", 326, "KiB"),
                Beside("fs-throughput", "FFS reads", 170, "kB/s"),
                Beside("fs-throughput", "DosFs reads", 850, "kB/s") with
                {
                    IsComparable = false,
                },
                Beside("fs-throughput", "DosFs reads at 2 KiB", 480, "kB/s"),
                Beside("fs-throughput", "The same without read-ahead", 340, "kB/s"),
            ]
        ),
        (
            Papers.LfsCleaning,
            [
                new(
                    "Cleaning that is done on demand",
                    Bound.AtMost,
                    3.3,
                    "%",
                    Cleaning,
                    Metric("on_demand_share", $"{OwnServers} On public traces it varies widely.", times: 100)
                )
                {
                    IsComparable = false,
                },
                new(
                    "Idle gaps over 2 s that last over 4 s",
                    Bound.AtLeast,
                    95,
                    "%",
                    Cleaning,
                    Metric("p_twice_threshold", OwnServers, times: 100)
                )
                {
                    IsComparable = false,
                },
                new(
                    "Most data written between two chances to clean",
                    Bound.AtMost,
                    350,
                    "MB",
                    Cleaning,
                    Metric("max_dirty_mb", OwnServers)
                )
                {
                    IsComparable = false,
                },
                new(
                    "Requests that find the disk's queue empty",
                    Bound.AtLeast,
                    70,
                    "%",
                    Cleaning,
                    Metric("undelayed_percent", OwnServers)
                )
                {
                    IsComparable = false,
                },
            ]
        ),
    ];

    public static IReadOnlyList<Setup> Setups { get; } =
    [.. ByPaper.SelectMany(paper => paper.Claims).Select(claim => claim.Setup).Distinct()];

    private static Func<Result, (double?, string)> Metric(string name, string why, double times = 1) =>
        result => (times * result.Metrics[name].Value, why);

    // A row of the experiment's own table "Beside the paper". It must quote the same figure.
    private static PaperClaim Beside(string experiment, string what, double figure, string unit) =>
        new(what, Bound.About, figure, unit, new(experiment), result =>
        {
            var row = result
                .Tables["paper"]
                .Single(row => (string?)row["claim"] == what && Table.Number(row["paper"]) == figure);
            return (Table.Number(row["measured"]), (string)row["remark"]!);
        });
}
