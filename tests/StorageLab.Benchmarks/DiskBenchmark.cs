namespace StorageLab.Benchmarks;

/// <summary>Times the whole experiment, with its workload, statistics and charts.</summary>
internal sealed class DiskBenchmark : IBenchmark
{
    private const int Requests = 1_000_000;

    public string Name => "disk-replay";

    public IEnumerable<string> Run()
    {
        foreach (var (scheduler, depth) in new[] { ("fcfs", 1), ("sptf", 16), ("sptf", 64) })
        {
            var seconds = Measure.Seconds(runs: 7, () => Replay(scheduler, depth, Requests));
            yield return $"{scheduler}, depth {depth}: {Requests / seconds / 1e6:0.00} million requests a second";
        }

        var before = Measure.PeakMegabytes;
        Replay("sptf", 16, 30 * Requests);
        yield return $"Peak memory: {before:0} MB, and {Measure.PeakMegabytes:0} MB after 30 million requests";
    }

    private static void Replay(string scheduler, int depth, int requests) =>
        Measure.Experiment(
            "disk-replay",
            ("workload", "random"),
            ("read_share", "0"),
            ("size_kib", "4"),
            ("requests", $"{requests}"),
            ("scheduler", scheduler),
            ("queue_depth", $"{depth}")
        );
}
