using MathNet.Numerics;

namespace StorageLab.Workloads.Conflicts;

public enum Propagation
{
    /// <summary>Each stale replica catches up on its own, at the propagation rate.</summary>
    Parallel,

    /// <summary>One stale replica at a time catches up, at the propagation rate.</summary>
    Serial,
}

/// <summary>
/// An optimistically replicated object (Ware, Page and Nelson, section 2). An update goes to one replica, chosen at
/// random, and leaves the others stale until it reaches them. An update that lands on a stale replica is a conflict,
/// after which all are consistent again.
/// </summary>
public sealed record ReplicaSet
{
    public ReplicaSet(int replicas, double propagationRatePerSecond, Propagation propagation)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(replicas, 2);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(propagationRatePerSecond);
        Replicas = replicas;
        PropagationRatePerSecond = propagationRatePerSecond;
        Propagation = propagation;
    }

    public int Replicas { get; }

    public double PropagationRatePerSecond { get; }

    public Propagation Propagation { get; }

    /// <summary>
    /// Returns the chance that an update conflicts when it comes this long after one that did not. That is the expected
    /// share of replicas that are still stale.
    /// </summary>
    public double ConflictProbability(double gapSeconds)
    {
        var meanCatchUps = PropagationRatePerSecond * gapSeconds;
        var expectedStale =
            Propagation == Propagation.Parallel
                ? (Replicas - 1) * Math.Exp(-meanCatchUps)
                : ExpectedStaleWhenSerial(meanCatchUps);
        return expectedStale / Replicas;
    }

    /// <summary>Returns the mean of <see cref="ConflictProbability"/> over exponential gaps.</summary>
    public double PoissonConflictProbability(double arrivalRatePerSecond)
    {
        // The next update and a replica's catching up race, and each wins in proportion to its rate.
        var totalRate = arrivalRatePerSecond + PropagationRatePerSecond;
        var updateFirst = arrivalRatePerSecond / totalRate;
        var stale = Replicas - 1;
        if (Propagation == Propagation.Parallel)
        {
            return stale * updateFirst / Replicas;
        }

        // The number that catch up before the next update is geometric.
        var catchUpFirst = PropagationRatePerSecond / totalRate;
        var expectedStale = 0.0;
        for (var caughtUp = 0; caughtUp < stale; caughtUp++)
        {
            expectedStale += (stale - caughtUp) * updateFirst * Math.Pow(catchUpFirst, caughtUp);
        }

        return expectedStale / Replicas;
    }

    /// <summary>
    /// Returns E[max(0, n - 1 - K)] for n replicas, where the number K that catch up is Poisson with this mean. The sum
    /// runs outwards from its likeliest term, and relative to that term, since exp(-mean) alone would underflow.
    /// </summary>
    private double ExpectedStaleWhenSerial(double mean)
    {
        const double Negligible = 1e-18;
        var stale = Replicas - 1;
        if (mean == 0)
        {
            return stale;
        }

        var peak = (int)Math.Min(stale - 1, mean);
        var sum = (double)(stale - peak);
        var ratioToPeak = 1.0;
        for (var caughtUp = peak - 1; caughtUp >= 0 && ratioToPeak > Negligible; caughtUp--)
        {
            ratioToPeak *= (caughtUp + 1) / mean;
            sum += (stale - caughtUp) * ratioToPeak;
        }

        ratioToPeak = 1.0;
        for (var caughtUp = peak + 1; caughtUp < stale && ratioToPeak > Negligible; caughtUp++)
        {
            ratioToPeak *= mean / caughtUp;
            sum += (stale - caughtUp) * ratioToPeak;
        }

        var peakProbability = Math.Exp((peak * Math.Log(mean)) - mean - SpecialFunctions.FactorialLn(peak));
        return sum * peakProbability;
    }
}
