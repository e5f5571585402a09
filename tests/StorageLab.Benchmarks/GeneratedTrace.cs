using StorageLab.Core.Statistics;

namespace StorageLab.Benchmarks;

/// <summary>A temporary trace in MSR Cambridge's format: bursts, each on one of many 1 MiB extents. Sizes double from 4 KiB.</summary>
internal sealed class GeneratedTrace : IDisposable
{
    public GeneratedTrace(long requests, int extents, double writeShare, bool isSorted = true, int sizes = 5)
    {
        var random = new RandomSource(1, "benchmark");
        using var writer = new StreamWriter(Path, append: false, System.Text.Encoding.ASCII, 1 << 20)
        {
            NewLine = "\n",
        };
        var ticks = 128_166_372_000_000_000L;
        var extent = 0L;
        for (var request = 0L; request < requests; request++)
        {
            var startsBurst = random.NextInt(6) == 0;
            extent = startsBurst ? random.NextInt(extents) : extent;
            ticks += (long)random.NextExponential(startsBurst ? 500_000 : 5000);
            writer.WriteLine(
                $"{ticks - (isSorted ? 0 : random.NextInt(100_000))},web,{extent % 2},{(random.NextDouble() < writeShare ? "Write" : "Read")},"
                    + $"{((extent << 8) + random.NextInt(256)) * 4096},{4096 << random.NextInt(sizes)},{(long)random.NextExponential(20_000)}"
            );
        }
    }

    public string Path { get; } = System.IO.Path.GetTempFileName();

    public void Dispose() => File.Delete(Path);
}
