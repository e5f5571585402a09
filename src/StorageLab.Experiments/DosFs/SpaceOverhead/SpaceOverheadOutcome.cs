namespace StorageLab.Experiments.DosFs;

/// <summary>The space that a set of files leaves free on DosFs and on FFS.</summary>
/// <param name="VolumeBytes">The size of the volume that the files were put on.</param>
/// <param name="BySize">The space at each cluster size for which a FAT could be made and hold the names.</param>
/// <param name="SkipsSizes">Whether a cluster size was tried and is missing from that list.</param>
internal sealed record SpaceOverheadOutcome(
    long VolumeBytes,
    IReadOnlyList<SpaceUse> BySize,
    bool SkipsSizes,
    SpaceFormulaOutcome Formulas
)
{
    /// <summary>The cluster size at which DosFs leaves the most free. The list must not be empty.</summary>
    public SpaceUse Best => BySize.MaxBy(use => use.DosFsFreeBytes)!;
}

/// <summary>
/// What the files leave of the volume at one cluster size. Free space is negative if they do not fit.
/// </summary>
/// <param name="ClusterBytes">The size of DosFs's clusters and of FFS's fragments.</param>
/// <param name="FatBits">The size of an entry of the FAT.</param>
/// <param name="DosFsFreeBytes">The free space that was measured on a FAT image.</param>
/// <param name="SlackBytes">The space that the files leave unused in their last clusters.</param>
/// <param name="DosFsFormulaFreeBytes">The free space on DosFs by the paper's formula.</param>
/// <param name="FfsFreeBytes">The free space on FFS by the paper's formula.</param>
/// <param name="RenamedEntries">The number of names that FAT cannot hold, or cannot tell from another.</param>
internal sealed record SpaceUse(
    int ClusterBytes,
    int FatBits,
    double DosFsFreeBytes,
    double SlackBytes,
    double DosFsFormulaFreeBytes,
    double FfsFreeBytes,
    int RenamedEntries
)
{
    /// <summary>How much more DosFs leaves free than FFS does. It is null unless both leave something.</summary>
    public double? DifferencePercent =>
        FfsFreeBytes > 0 && DosFsFreeBytes > 0 ? 100 * ((DosFsFreeBytes / FfsFreeBytes) - 1) : null;
}
