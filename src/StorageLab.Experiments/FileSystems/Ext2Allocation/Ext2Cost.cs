namespace StorageLab.Experiments.FileSystems;

/// <summary>What one workload cost on one kind of ext2.</summary>
/// <param name="Seconds">The time until all that the workload wrote is on the disk.</param>
/// <param name="ReadBackSeconds">The time to read every file afterwards, in tree order and with a cold cache.</param>
/// <param name="Requests">The number of requests that the drive served during the workload.</param>
/// <param name="SeekSeconds">The time that the drive spent seeking during the workload.</param>
/// <param name="RotationSeconds">The time that the drive spent waiting for the platters during the workload.</param>
/// <param name="PiecesPerFile">The mean number of pieces of the files that have data.</param>
/// <param name="FilesByMiniGroup">The number of files that start in each mini-group, summed over all groups.</param>
internal sealed record Ext2Cost(
    double Seconds,
    double ReadBackSeconds,
    long Requests,
    double SeekSeconds,
    double RotationSeconds,
    double PiecesPerFile,
    int[] FilesByMiniGroup
)
{
    /// <summary>The time of transfers, commands and computing.</summary>
    public double OtherSeconds => Math.Max(0, Seconds - SeekSeconds - RotationSeconds);

    public double PercentSavedAgainst(Ext2Cost baseline) => 100 * (1 - (Seconds / baseline.Seconds));
}

/// <summary>The costs of one workload on classic ext2, and on ext2 with range writes.</summary>
internal sealed record Ext2Comparison(Ext2Cost Classic, Ext2Cost RangeWrites)
{
    public double GainPercent => RangeWrites.PercentSavedAgainst(Classic);

    public double ReadBackCostPercent => 100 * ((RangeWrites.ReadBackSeconds / Classic.ReadBackSeconds) - 1);
}
