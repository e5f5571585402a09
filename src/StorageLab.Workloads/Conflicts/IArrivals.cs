using StorageLab.Core.Statistics;

namespace StorageLab.Workloads.Conflicts;

/// <summary>An endless process of updates.</summary>
public interface IArrivals
{
    double MeanGapSeconds { get; }

    /// <summary>
    /// Whether a batch's length in time varies too little to matter, so that the count of conflicts alone bounds the
    /// error.
    /// </summary>
    bool BatchesLastEquallyLong => true;

    /// <summary>
    /// Calculates the long-run time from one conflict to the next, without simulation. The result is infinite if it is
    /// too large for a double.
    /// </summary>
    double ExactTimeToConflict(ReplicaSet replicas);

    /// <summary>
    /// Starts the process. Each call of the returned function gives the next gaps, as a batch that is statistically
    /// like every other.
    /// </summary>
    Func<ReadOnlyMemory<double>> Batches(RandomSource random);
}
