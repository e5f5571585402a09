namespace StorageLab.Experiments.DosFs;

/// <summary>The space that Forin and Malan's files leave free on a floppy, at one cluster size.</summary>
internal sealed record FreeSpaceFigures(int ClusterBytes, PaperFigure DosFs, PaperFigure Ffs);

/// <summary>The rows of the paper's Table 6-1.</summary>
internal static class SpaceOverheadFigures
{
    public static readonly FreeSpaceFigures At512Bytes = CreateRow(512, dosFsKib: 422, ffsKib: 326);

    public static IReadOnlyList<FreeSpaceFigures> All { get; } =
    [
        At512Bytes,
        CreateRow(1024, dosFsKib: 368, ffsKib: 273),
        CreateRow(2048, dosFsKib: 260, ffsKib: 138),
        CreateRow(4096, dosFsKib: 4, ffsKib: -86),
    ];

    private static FreeSpaceFigures CreateRow(int clusterBytes, double dosFsKib, double ffsKib) =>
        new(
            clusterBytes,
            new($"space-overhead-dosfs-free-{clusterBytes}", $"DosFs free, at {clusterBytes} bytes", dosFsKib, "KiB"),
            new($"space-overhead-ffs-free-{clusterBytes}", $"FFS free, at {clusterBytes} bytes", ffsKib, "KiB")
        );
}
