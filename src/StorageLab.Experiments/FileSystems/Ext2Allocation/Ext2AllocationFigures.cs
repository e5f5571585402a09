namespace StorageLab.Experiments.FileSystems;

/// <summary>The figures that Anand and others give for ext2 with range writes.</summary>
internal static class Ext2AllocationFigures
{
    public static readonly PaperFigure HalfFullGain = new(
        "ext2-allocation-half-full-gain",
        "Time saved on small files, half full",
        20,
        "%"
    );

    public static readonly PaperFigure NearlyFullSlowdown = new(
        "ext2-allocation-nearly-full-slowdown",
        "Range writes at 90% full, slower than when empty",
        70,
        "%"
    );

    public static readonly PaperFigure UntarGain = new("ext2-allocation-untar-gain", "Time saved on untar", 16, "%");

    public static readonly PaperFigure PostMarkGain = new(
        "ext2-allocation-postmark-gain",
        "Time saved on PostMark",
        35,
        "%"
    );

    public static readonly PaperFigure AndrewGain = new("ext2-allocation-andrew-gain", "Time saved on Andrew", 0, "%");
}
