using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using StorageLab.Core.Statistics;
using StorageLab.Workloads.Conflicts;

namespace StorageLab.Tests.Workloads;

public sealed class ConflictModelTests
{
    public static TheoryData<Propagation> Modes => [Propagation.Parallel, Propagation.Serial];

    [Theory]
    [MemberData(nameof(Modes))]
    public void The_exact_Poisson_time_is_the_chains_time_to_absorption(Propagation mode)
    {
        var random = new RandomSource(1, "chains");
        for (var trial = 0; trial < 30; trial++)
        {
            var count = 2 + random.NextInt(9);
            var arrivalRate = 0.01 + random.NextExponential(2);
            var propagationRate = 0.01 + random.NextExponential(20);
            var replicas = new ReplicaSet(count, propagationRate, mode);

            var exact = new PoissonArrivals(arrivalRate).ExactTimeToConflict(replicas);

            Lab.AssertClose(SolveTimeToAbsorption(replicas, arrivalRate), exact, 1e-9);
        }
    }

    [Theory]
    [MemberData(nameof(Modes))]
    public void The_exact_cyclic_time_agrees_with_a_simulation_that_tracks_every_replica(Propagation mode)
    {
        double[] gaps = [0.01, 0.3, 0, 5, 0.05, 0.05, 1];
        var replicas = new ReplicaSet(replicas: 4, propagationRatePerSecond: 6, mode);

        var exact = new CyclicArrivals(gaps).ExactTimeToConflict(replicas);

        Lab.AssertClose(SimulateEveryReplica(replicas, gaps), exact, 0.005);
    }

    [Theory]
    [InlineData(5, 0.5)]
    [InlineData(5, 40)]
    [InlineData(1000, 900)]
    [InlineData(1000, 1500)]
    public void Serial_staleness_is_the_plain_Poisson_sum(int replicas, double gapSeconds)
    {
        var stale = replicas - 1;
        var expectedStale = Enumerable
            .Range(0, stale)
            .Sum(caughtUp => (stale - caughtUp) * Poisson.PMF(gapSeconds, caughtUp));
        var set = new ReplicaSet(replicas, propagationRatePerSecond: 1, Propagation.Serial);

        Lab.AssertClose(expectedStale / replicas, set.ConflictProbability(gapSeconds), 1e-9);
    }

    [Theory]
    [InlineData(false, 0.1)]
    [InlineData(false, 100)]
    [InlineData(true, 0.1)]
    [InlineData(true, 100)]
    [Trait(Category.Name, Category.Accuracy)]
    public void The_simulated_interval_covers_the_exact_value_about_95_times_in_100(bool cyclic, double rate)
    {
        IArrivals arrivals = cyclic ? new CyclicArrivals([0.01, 0.02, 7, 0.5]) : new PoissonArrivals(1);
        var replicas = new ReplicaSet(5, rate, Propagation.Parallel);
        var exact = arrivals.ExactTimeToConflict(replicas);

        var simulations = Enumerable.Range(0, 300).Select(seed => new ConflictSimulation(replicas, arrivals, seed));
        var runs = simulations.Select(simulation => simulation.Run(precision: 0.05, mostUpdates: 10_000_000)).ToList();

        Assert.All(runs, run => Assert.True(run.IsPrecise));

        // Of 300 intervals 285 should cover the value, and 274 is three standard deviations fewer.
        Assert.InRange(runs.Count(run => run.Seconds.Low <= exact && exact <= run.Seconds.High), 274, 300);
        Lab.AssertClose(exact, runs.Average(run => run.Seconds.Value), 0.005);
    }

    /// <summary>
    /// Solves the paper's Figure 3 as a Markov chain. The state is the number of current replicas, and a conflict
    /// absorbs. Row and column k of the matrix stand for k + 1 current replicas.
    /// </summary>
    private static double SolveTimeToAbsorption(ReplicaSet replicas, double arrivalRate)
    {
        var n = replicas.Replicas;
        var generator = Matrix<double>.Build.Dense(n, n);
        for (var current = 1; current <= n; current++)
        {
            var stale = n - current;
            var catchingUp = replicas.Propagation == Propagation.Parallel ? stale : Math.Min(1, stale);
            var catchUpRate = replicas.PropagationRatePerSecond * catchingUp;
            generator[current - 1, current - 1] += arrivalRate + catchUpRate;
            generator[current - 1, 0] -= arrivalRate * current / n;
            generator[current - 1, Math.Min(current, n - 1)] -= catchUpRate;
        }

        var timesToAbsorption = generator.Solve(Vector<double>.Build.Dense(n, 1));
        return timesToAbsorption[n - 1];
    }

    /// <summary>Returns the mean time to conflict, from the time at which each replica becomes current.</summary>
    private static double SimulateEveryReplica(ReplicaSet replicas, double[] gaps)
    {
        var random = new Random(5);
        var currentAt = new double[replicas.Replicas];
        var time = 0.0;
        var conflicts = 0;
        for (var update = 0; update < 1_400_000; update++)
        {
            time += gaps[update % gaps.Length];
            var target = random.Next(currentAt.Length);
            if (currentAt[target] > time)
            {
                conflicts++;
                Array.Fill(currentAt, time);
                continue;
            }

            currentAt[target] = time;
            var previousCatchUp = time;
            for (var replica = 0; replica < currentAt.Length; replica++)
            {
                if (replica != target)
                {
                    var start = replicas.Propagation == Propagation.Serial ? previousCatchUp : time;
                    currentAt[replica] = start + Exponential.Sample(random, replicas.PropagationRatePerSecond);
                    previousCatchUp = currentAt[replica];
                }
            }
        }

        return time / conflicts;
    }
}
