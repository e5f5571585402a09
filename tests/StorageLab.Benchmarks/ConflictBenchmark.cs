using System.Globalization;
using StorageLab.Workloads.Conflicts;

namespace StorageLab.Benchmarks;

internal sealed class ConflictBenchmark : IBenchmark
{
    private const long Updates = 100_000_000;

    public string Name => "conflicts";

    public IEnumerable<string> Run()
    {
        SimulatedConflicts? last = null;
        var seconds = Measure.Seconds(runs: 3, () => last = Simulate());
        var rate = Updates / seconds;
        yield return $"{rate / 1e6:0.0} million updates a second; mean time to conflict {last!.Seconds.Value:0.00} s";

        var script = Path.Combine(AppContext.BaseDirectory, "conflicts_simpy.py");
        var output = Measure.Output("/usr/bin/python3", script);
        if (output?.Split(' ') is [var rateText, var timeToConflict])
        {
            var simpyRate = double.Parse(rateText, CultureInfo.InvariantCulture);
            yield return $"SimPy: {simpyRate:N0} updates a second and {timeToConflict.Trim()} s, "
                + $"so {rate / simpyRate:0} times slower";
        }
    }

    private static SimulatedConflicts Simulate()
    {
        var replicas = new ReplicaSet(replicas: 5, propagationRatePerSecond: 10, Propagation.Parallel);
        var simulation = new ConflictSimulation(replicas, new PoissonArrivals(1), seed: 1);
        return simulation.Run(precision: 0, Updates);
    }
}
