namespace StorageLab.Experiments.FileSystems;

/// <summary>The figures that Anand and others measured with Bark under ext3.</summary>
internal static class JournalCommitsFigures
{
    public static readonly PaperFigure BarkUncachedGain = new(
        "journal-bark-uncached-gain",
        "Time saved by Bark, uncached",
        20,
        "%"
    );

    public static readonly PaperFigure BarkCachedGain = new(
        "journal-bark-cached-gain",
        "Time saved by Bark, cached",
        61,
        "%"
    );

    public static readonly PaperFigure UncachedReadShare = new(
        "journal-uncached-read-share",
        "Reads, of the file system's requests, uncached",
        33,
        "%"
    );
}
