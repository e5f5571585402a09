using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using StorageLab.Core.Statistics;
using StorageLab.Workloads.Conflicts;

namespace StorageLab.Tests.Workloads;

public sealed class ConflictModelTests
{
    public static TheoryData<Propagation> Modes => [Propagation.Parallel, Propagation.Serial];

    // The paper's Figure 3 as a Markov chain: the state is the number of current replicas, and a conflict absorbs.
    [Theory]
    [MemberData(nameof(Modes))]
    public void The_exact_Poisson_time_is_the_chains_time_to_absorption(Propagation mode)
    {
        var random = new RandomSource(1, "chains");
        for (var trial = 0; trial < 30; trial++)
        {
            var n = 2 + random.NextInt(9);
            var lambda = 0.01 + random.NextExponential(2);
            var mu = 0.01 + random.NextExponential(20);
            var generator = Matrix<double>.Build.Dense(n, n);
            for (var current = 1; current <= n; current++)
            {
                var catchUp = mu * (mode == Propagation.Parallel ? n - current : Math.Min(1, n - current));
                generator[current - 1, current - 1] += lambda + catchUp;
                generator[current - 1, 0] -= lambda * current / n;
                generator[current - 1, Math.Min(current, n - 1)] -= catchUp;
            }

            var expected = generator.Solve(Vector<double>.Build.Dense(n, 1))[n - 1];
            Lab.AssertClose(
                expected,
                new PoissonArrivals(lambda).ExactTimeToConflict(new ReplicaSet(n, mu, mode)),
                1e-9
            );
        }
    }

    [Theory]
    [MemberData(nameof(Modes))]
    public void The_exact_cyclic_time_agrees_with_a_simulation_that_tracks_every_replica(Propagation mode)
    {
        double[] gaps = [0.01, 0.3, 0, 5, 0.05, 0.05, 1];
        var random = new Random(5);
        var currentAt = new double[4];
        var time = 0.0;
        var conflicts = 0;
        for (var update = 0; update < 1_400_000; update++)
        {
            time += gaps[update % gaps.Length];
            var target = random.Next(currentAt.Length);
            var isConflict = currentAt[target] > time;
            conflicts += isConflict ? 1 : 0;
            var previous = time;
            for (var replica = 0; replica < currentAt.Length; replica++)
            {
                currentAt[replica] =
                    isConflict || replica == target
                        ? time
                        : previous = (mode == Propagation.Serial ? previous : time) + Exponential.Sample(random, 6);
            }
        }

        Lab.AssertClose(
            time / conflicts,
            new CyclicArrivals(gaps).ExactTimeToConflict(new ReplicaSet(4, 6, mode)),
            0.005
        );
    }

    [Theory]
    [InlineData(5, 0.5)]
    [InlineData(5, 40)]
    [InlineData(1000, 900)]
    [InlineData(1000, 1500)]
    public void Serial_staleness_is_the_plain_Poisson_sum(int replicas, double progress)
    {
        var expected =
            Enumerable.Range(0, replicas - 1).Sum(done => (replicas - 1 - done) * Poisson.PMF(progress, done))
            / replicas;
        Lab.AssertClose(expected, new ReplicaSet(replicas, 1, Propagation.Serial).ConflictProbability(progress), 1e-9);
    }

    [Theory]
    [InlineData(false, 0.1)]
    [InlineData(false, 100)]
    [InlineData(true, 0.1)]
    [InlineData(true, 100)]
    public void The_simulated_interval_covers_the_exact_value_about_95_times_in_100(bool cyclic, double rate)
    {
        IArrivals arrivals = cyclic ? new CyclicArrivals([0.01, 0.02, 7, 0.5]) : new PoissonArrivals(1);
        var replicas = new ReplicaSet(5, rate, Propagation.Parallel);
        var exact = arrivals.ExactTimeToConflict(replicas);
        var runs = Enumerable
            .Range(0, 300)
            .Select(seed => new ConflictSimulation(replicas, arrivals, seed).Run(0.05, 10_000_000))
            .ToList();
        Assert.All(runs, run => Assert.True(run.IsPrecise));

        // Three standard deviations below 285 of 300.
        Assert.InRange(runs.Count(run => run.Seconds.Low <= exact && exact <= run.Seconds.High), 274, 300);
        Lab.AssertClose(exact, runs.Average(run => run.Seconds.Value), 0.005);
    }
}
