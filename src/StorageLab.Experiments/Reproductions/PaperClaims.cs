namespace StorageLab.Experiments.Reproductions;

/// <summary>The checkable claims of the five papers. The page, the API and the manual all show this list.</summary>
public static class PaperClaims
{
    public static IReadOnlyList<(string Paper, IReadOnlyList<PaperClaim> Claims)> ByPaper { get; } =
    [
        (Papers.MultiZoneDisks, MultiZoneDisksClaims.All),
        (Papers.TwoLevelArrivals, TwoLevelArrivalsClaims.All),
        (Papers.RangeWrites, RangeWritesClaims.All),
        (Papers.DosFs, DosFsClaims.All),
        (Papers.LfsCleaning, LfsCleaningClaims.All),
    ];

    /// <summary>The runs that the claims need. Several claims may share one.</summary>
    public static IReadOnlyList<Setup> Setups { get; } =
    [.. ByPaper.SelectMany(paper => paper.Claims).Select(claim => claim.Setup).Distinct()];
}
