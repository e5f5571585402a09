using StorageLab.Core.Results;

namespace StorageLab.Benchmarks;

/// <summary>
/// Reports how close each fit comes on the public traces, in the paper's measure. Run it from the checkout's root.
/// </summary>
internal sealed class BurstAccuracy : IBenchmark
{
    private const string Folder = "../shared/data/traces";

    private static readonly Case[] Cases =
    [
        new("auto", ExtentKib: 1024, SkippedStreams: 0, Streams: 20),
        new("auto", ExtentKib: 1024, SkippedStreams: 20, Streams: 40),
        new("auto", ExtentKib: 64, SkippedStreams: 0, Streams: 20),
        new("johnson", ExtentKib: 1024, SkippedStreams: 0, Streams: 20),
    ];

    public string Name => "burst-accuracy";

    public IEnumerable<string> Run()
    {
        if (!Directory.Exists(Folder))
        {
            yield return $"skipped, as {Folder} is missing";
            yield break;
        }

        var traces = Directory.GetFiles(Folder).Where(path => !path.EndsWith(".iolog", StringComparison.Ordinal));
        foreach (var setup in Cases)
        {
            var results = traces.Select(path => FitStreams(path, setup)).ToList();
            var ranks = $"{setup.SkippedStreams + 1} to {setup.SkippedStreams + setup.Streams}";
            var fitted = DescribeErrors(results, setup, "worst_error_percent");
            var heldOut = DescribeErrors(results, setup, "holdout_error_percent");
            yield return $"{setup.Fit}, {setup.ExtentKib} KiB extents ranked {ranks}: {fitted}; "
                + $"second halves: {heldOut}";
        }
    }

    private static Result FitStreams(string path, Case setup)
    {
        var columns = path.Contains("spreadsheet", StringComparison.Ordinal) ? "time_100ns,op,offset,size" : "";
        return Measure.Experiment(
            "burst-model",
            ("trace", path),
            ("fit", setup.Fit),
            ("extent_kib", $"{setup.ExtentKib}"),
            ("listed_streams", "60"),
            ("operations", "writes"),
            ("columns", columns)
        );
    }

    private static string DescribeErrors(List<Result> results, Case setup, string column)
    {
        var rows = results.SelectMany(result =>
            result.Tables["streams"].Skip(setup.SkippedStreams).Take(setup.Streams)
        );
        var errors = rows.Select(row => Table.Number(row[column])).OfType<double>().ToArray();
        var within10 = errors.Count(error => error <= 10);
        var within30 = errors.Count(error => error <= 30);
        return $"{errors.Length} streams, {within10} within 10%, {within30} within 30%, "
            + $"median {Measure.Median(errors):0.0}%, worst {errors.Max():0.0}%";
    }

    /// <summary>A fit, and the ranks of each trace's streams on which it is judged.</summary>
    private sealed record Case(string Fit, int ExtentKib, int SkippedStreams, int Streams);
}
