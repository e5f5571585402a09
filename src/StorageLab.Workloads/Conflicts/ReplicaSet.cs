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
/// An optimistically replicated object (Ware, Page and Nelson, section 2). An update goes to one replica, chosen at random, and leaves
/// the others stale until it reaches them. An update that lands on a stale replica is a conflict, after which all are consistent again.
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

    /// <summary>The chance that an update conflicts when it comes this long after one that did not: the expected share of stale replicas.</summary>
    public double ConflictProbability(double gapSeconds)
    {
        var progress = PropagationRatePerSecond * gapSeconds;
        return (Propagation == Propagation.Parallel ? (Replicas - 1) * Math.Exp(-progress) : StaleInTurn(progress))
            / Replicas;
    }

    /// <summary>The mean of <see cref="ConflictProbability"/> over exponential gaps.</summary>
    public double PoissonConflictProbability(double arrivalRatePerSecond)
    {
        var updateFirst = arrivalRatePerSecond / (arrivalRatePerSecond + PropagationRatePerSecond);
        if (Propagation == Propagation.Parallel)
        {
            return (Replicas - 1) * updateFirst / Replicas;
        }

        // The number that catch up before the next update is geometric.
        var catchUpFirst = PropagationRatePerSecond / (arrivalRatePerSecond + PropagationRatePerSecond);
        return Enumerable
                .Range(0, Replicas - 1)
                .Sum(done => (Replicas - 1 - done) * updateFirst * Math.Pow(catchUpFirst, done)) / Replicas;
    }

    // E[max(0, n - 1 - K)] for K Poisson with this mean. The sum runs outwards from its likeliest term, since exp(-mean) alone underflows first.
    private double StaleInTurn(double mean)
    {
        var stale = Replicas - 1;
        if (mean == 0)
        {
            return stale;
        }

        const double Negligible = 1e-18;
        var peak = (int)Math.Min(stale - 1, mean);
        var sum = (double)(stale - peak);
        for (var (done, ratio) = (peak, 1.0); done > 0 && ratio > Negligible; done--)
        {
            ratio *= done / mean;
            sum += (stale - done + 1) * ratio;
        }

        for (var (done, ratio) = (peak + 1, 1.0); done < stale && ratio > Negligible; done++)
        {
            ratio *= mean / done;
            sum += (stale - done) * ratio;
        }

        return sum * Math.Exp((peak * Math.Log(mean)) - mean - SpecialFunctions.FactorialLn(peak));
    }
}
