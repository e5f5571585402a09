namespace StorageLab.Experiments.DosFs;

/// <summary>The rates and times that Forin and Malan measured.</summary>
internal static class FsThroughputFigures
{
    /// <summary>DosFs's logical block in the paper's measurements, except where a figure says otherwise.</summary>
    public const int BlockKib = 16;

    public static readonly PaperFigure FfsRead = new("fs-throughput-ffs-read", "FFS reads", 170, "kB/s");

    public static readonly PaperFigure DosFsRead = new("fs-throughput-dosfs-read", "DosFs reads", 850, "kB/s");

    public static readonly PaperFigure SmallBlockRead = new(
        "fs-throughput-small-block-read",
        "DosFs reads at 2 KiB",
        480,
        "kB/s"
    );

    public static readonly PaperFigure SmallBlockReadWithoutReadAhead = new(
        "fs-throughput-small-block-read-without-read-ahead",
        "The same without read-ahead",
        340,
        "kB/s"
    );

    public static readonly PaperFigure FfsWrite = new("fs-throughput-ffs-write", "FFS writes", 178, "kB/s");

    public static readonly PaperFigure DosFsWrite = new("fs-throughput-dosfs-write", "DosFs writes", 382, "kB/s");

    public static readonly PaperFigure UntarTime = new(
        "fs-throughput-untar-time",
        "Untar, DosFs's time of FFS's",
        80,
        "%"
    );

    public static readonly PaperFigure CopyTreeTime = new(
        "fs-throughput-copy-tree-time",
        "Copying a tree, likewise",
        76,
        "%"
    );

    public static readonly PaperFigure IostoneTime = new("fs-throughput-iostone-time", "Iostone, likewise", 84, "%");
}
