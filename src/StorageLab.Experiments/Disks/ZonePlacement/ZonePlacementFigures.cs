namespace StorageLab.Experiments.Disks;

/// <summary>The figures of Van Meter's paper that <see cref="ZonePlacement"/> sets its own beside.</summary>
internal static class ZonePlacementFigures
{
    public static readonly PaperFigure HotGain = new(
        "zone-placement-hot-gain",
        "Time saved by moving hot data",
        null,
        "%"
    );

    public static readonly PaperFigure TransferGain = new(
        "zone-placement-transfer-gain",
        "Transfer time saved at the outer edge against the inner",
        43,
        "%"
    );
}
