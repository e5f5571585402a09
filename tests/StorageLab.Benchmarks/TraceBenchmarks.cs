using StorageLab.Core;
using StorageLab.Traces;

namespace StorageLab.Benchmarks;

internal sealed class ReadMsr : IBenchmark
{
    private const int Lines = 10_000_000;
    private const string Mawk = "/usr/bin/mawk";

    public string Name => "read-msr";

    public IEnumerable<string> Run()
    {
        using var trace = new GeneratedTrace(Lines, extents: 30_000, writeShare: 0.7);
        var seconds = Measure.Seconds(runs: 5, () =>
            new TraceSource(InputFile.FromPath(trace.Path)).Scan(new TraceTotals().Add)
        );
        yield return $"{Lines / seconds / 1e6:0.0} million lines a second";

        if (File.Exists(Mawk))
        {
            const string SumSizes = "{ s += $6 } END { print s }";
            var mawkSeconds = Measure.Seconds(runs: 3, () => Measure.Output(Mawk, "-F,", SumSizes, trace.Path));
            yield return $"mawk sums a column at {Lines / mawkSeconds / 1e6:0.0} million";
        }
    }
}

/// <summary>Profiles the hard case for memory: an unsorted trace, spread at random over ten terabytes.</summary>
internal sealed class ProfileLargeTrace : IBenchmark
{
    public string Name => "profile";

    public IEnumerable<string> Run()
    {
        using var trace = new GeneratedTrace(50_000_000, extents: 10_000_000, writeShare: 0.7, isSorted: false);
        var seconds = Measure.Seconds(runs: 1, () => Measure.Experiment("trace-profile", ("trace", trace.Path)));
        yield return $"50 million unsorted requests in {seconds:0} s, with a peak of {Measure.PeakMegabytes:0} MB";
    }
}

internal sealed class ModelManyStreams : IBenchmark
{
    public string Name => "burst-model";

    public IEnumerable<string> Run()
    {
        using var trace = new GeneratedTrace(29_000_000, extents: 8000, writeShare: 1);
        foreach (var fit in new[] { "auto", "johnson" })
        {
            var seconds = Measure.Seconds(runs: 1, () =>
                Measure.Experiment("burst-model", ("trace", trace.Path), ("fit", fit))
            );
            yield return $"8,000 streams of 29 million events read, fitted ({fit}) and judged in {seconds:0} s, "
                + $"with a peak of {Measure.PeakMegabytes:0} MB";
        }
    }
}
