using StorageLab.Experiments.DosFs;

namespace StorageLab.Experiments.Reproductions;

/// <summary>The claims of <see cref="Papers.DosFs"/>.</summary>
internal static class DosFsClaims
{
    private static readonly Setup Space = new("space-overhead");
    private static readonly Setup Throughput = new("fs-throughput");

    public static IReadOnlyList<PaperClaim> All { get; } =
    [
        PaperClaim.FromFigure(Space, SpaceOverheadFigures.At512Bytes.DosFs),
        PaperClaim.FromFigure(Space, SpaceOverheadFigures.At512Bytes.Ffs),
        PaperClaim.FromFigure(Throughput, FsThroughputFigures.FfsRead),
        PaperClaim.FromFigure(Throughput, FsThroughputFigures.DosFsRead) with
        {
            IsComparable = false,
        },
        PaperClaim.FromFigure(Throughput, FsThroughputFigures.SmallBlockRead),
        PaperClaim.FromFigure(Throughput, FsThroughputFigures.SmallBlockReadWithoutReadAhead),
    ];
}
