namespace StorageLab.Benchmarks;

/// <summary>The time of each experiment on its defaults, and how it grows with the workload.</summary>
internal sealed class PlacementBenchmark : IBenchmark
{
    public string Name => "placement";

    public IEnumerable<string> Run()
    {
        foreach (var id in new[] { "zone-fill", "zone-fit", "zone-placement", "ext2-allocation", "journal" })
        {
            yield return $"{id} on its defaults: {Measure.Seconds(1, () => Measure.Experiment(id)):0.0} s";
        }

        yield return Growth("zone-fill", "runs", 3);
        yield return Growth(
            "ext2-allocation",
            "files",
            10_000,
            ("workload", "untar"),
            ("figures", "off"),
            ("drive", "exos-x24")
        );
        yield return Growth("ext2-allocation", "files", 4000, ("workload", "postmark"), ("figures", "off"));
        yield return Growth("ext2-allocation", "files", 20_000, ("workload", "small_files"), ("figures", "off"));
        yield return Growth("journal", "transactions", 10_000, ("probes", "1"));
    }

    private static string Growth(string id, string parameter, int size, params (string, string)[] others)
    {
        double Seconds(int value) =>
            Measure.Seconds(1, () => Measure.Experiment(id, [(parameter, $"{value}"), .. others]));
        return $"{id} {others.FirstOrDefault().Item2}: {Seconds(size):0.0} s for {size} {parameter}, and {Seconds(4 * size):0.0} s for four times as many";
    }
}
