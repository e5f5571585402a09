namespace StorageLab.Experiments.Disks;

/// <summary>The figures of Van Meter's paper that <see cref="ZoneFit"/> sets its own beside.</summary>
internal static class ZoneFitFigures
{
    public static readonly PaperFigure LinearError = new(
        "zone-fit-linear-error",
        "Largest error of a line from the first zone to the last",
        8,
        "%"
    );

    public static readonly PaperFigure RateDrop = new(
        "zone-fit-rate-drop",
        "Fall of the rate from the first zone to the last",
        43,
        "%"
    );
}
