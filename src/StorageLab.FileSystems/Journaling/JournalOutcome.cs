using StorageLab.Core.Statistics;

namespace StorageLab.FileSystems.Journaling;

/// <summary>What a <see cref="JournalRun"/> measured.</summary>
/// <param name="Seconds">The time that all transactions took, including their checkpoints.</param>
/// <param name="WriteMs">The times of the journal's writes, as the host sees them.</param>
/// <param name="ReadShare">The share of reads among the requests to the file system, without the journal.</param>
/// <param name="InLog">The number of transactions that were committed and not yet checkpointed at the end.</param>
/// <param name="Recovered">The number of transactions that came back after a crash at the end.</param>
/// <param name="RecoverySeconds">The time that it took to find and read them, without writing them home.</param>
public sealed record JournalOutcome(
    double Seconds,
    StreamingDistribution WriteMs,
    double ReadShare,
    int InLog,
    int Recovered,
    double RecoverySeconds
);
