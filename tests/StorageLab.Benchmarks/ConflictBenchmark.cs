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
        var seconds = Measure.Seconds(3, () =>
            last = new ConflictSimulation(new ReplicaSet(5, 10, Propagation.Parallel), new PoissonArrivals(1), 1).Run(
                0,
                Updates
            )
        );
        yield return $"{Updates / seconds / 1e6:0.0} million updates a second; mean time to conflict {last!.Seconds.Value:0.00} s";
        if (
            Measure.Output("/usr/bin/python3", Path.Combine(AppContext.BaseDirectory, "conflicts_simpy.py"))?.Split(' ')
            is [var rate, var time]
        )
        {
            var simpy = double.Parse(rate, CultureInfo.InvariantCulture);
            yield return $"SimPy: {simpy:N0} updates a second and {time.Trim()} s, so {Updates / seconds / simpy:0} times slower";
        }
    }
}
