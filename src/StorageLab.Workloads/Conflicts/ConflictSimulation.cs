using StorageLab.Core.Statistics;

namespace StorageLab.Workloads.Conflicts;

/// <param name="Seconds">The mean time to conflict. Without a conflict, only its lower end is finite.</param>
/// <param name="Updates">The number simulated.</param>
/// <param name="Conflicts">The number among them that conflicted.</param>
/// <param name="IsPrecise">False if the budget ended the simulation before the interval was narrow enough.</param>
public sealed record SimulatedConflicts(Estimate Seconds, long Updates, long Conflicts, bool IsPrecise);

/// <summary>Plays updates against a replica set. It draws replicas and propagation delays, and shares no formula with the exact solution.</summary>
public sealed class ConflictSimulation(ReplicaSet replicas, IArrivals arrivals, long seed)
{
    /// <summary>Long enough that the one bit of state which crosses a batch's edge leaves batches all but independent.</summary>
    public const int LeastBatchUpdates = 512;

    // With fewer of either, the variance among batches is too uncertain to give an interval.
    private const int MinBatches = 32;
    private const int LeastConflicts = 100;

    private readonly RandomSource random = new(seed, "replicas");
    private readonly RatioEstimator timePerConflict = new();
    private bool isConsistent = true;
    private double seconds;
    private long updates;
    private long conflicts;

    /// <summary>Runs whole batches until the 95% interval lies within <paramref name="precision"/> of the mean, or the budget is spent.</summary>
    public SimulatedConflicts Run(double precision, long mostUpdates, Action<double>? progress = null)
    {
        var next = arrivals.Batches(new RandomSource(seed, "arrivals"));
        var nextLook = 0L;
        while (updates < mostUpdates)
        {
            Play(next().Span);
            progress?.Invoke((double)updates / mostUpdates);

            // Looking seldom saves time, and keeps a lucky streak from ending the run.
            if (
                updates >= nextLook
                && conflicts >= LeastConflicts
                && (arrivals.BatchesLastEquallyLong || timePerConflict.Batches >= MinBatches)
            )
            {
                if (TimeToConflict().IsWithin(precision))
                {
                    break;
                }

                nextLook = updates + (updates / 4);
            }
        }

        var estimate = TimeToConflict();
        return new SimulatedConflicts(estimate, updates, conflicts, estimate.IsWithin(precision));
    }

    private void Play(ReadOnlySpan<double> gaps)
    {
        var batchSeconds = 0.0;
        var batchConflicts = 0;
        foreach (var gap in gaps)
        {
            batchSeconds += gap;
            isConsistent = !isConsistent && LandsOnStaleReplica(gap);
            batchConflicts += isConsistent ? 1 : 0;
        }

        timePerConflict.Add(batchSeconds, batchConflicts);
        seconds += batchSeconds;
        updates += gaps.Length;
        conflicts += batchConflicts;
    }

    // Replica 0 took the previous update, and replica k is the k-th in line for it. Only the chosen one's delay needs drawing.
    private bool LandsOnStaleReplica(double gapSeconds)
    {
        var replica = random.NextInt(replicas.Replicas);
        var left = gapSeconds * replicas.PropagationRatePerSecond;
        for (var hops = replicas.Propagation == Propagation.Parallel ? Math.Min(replica, 1) : replica; hops > 0; hops--)
        {
            left -= random.NextExponential(1);
            if (left <= 0)
            {
                return true;
            }
        }

        return false;
    }

    private Estimate TimeToConflict()
    {
        if (timePerConflict.Batches >= MinBatches && conflicts >= LeastConflicts)
        {
            return timePerConflict.Estimate();
        }

        if (!arrivals.BatchesLastEquallyLong && conflicts >= LeastConflicts)
        {
            return timePerConflict.Batches > 1
                ? timePerConflict.Estimate()
                : new Estimate(seconds / conflicts, double.NaN, double.NaN);
        }

        // A conflict never makes the next more likely, so the count varies no more than a Poisson count: this interval errs on the wide side.
        var count = Estimate.PoissonMean(conflicts);
        return new Estimate(seconds / count.Value, seconds / count.High, seconds / count.Low);
    }
}
