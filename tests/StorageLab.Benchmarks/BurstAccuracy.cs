using StorageLab.Core.Results;

namespace StorageLab.Benchmarks;

/// <summary>How close each fit comes on the public traces, in the paper's measure. Run it from the checkout's root.</summary>
internal sealed class BurstAccuracy : IBenchmark
{
    private const string Folder = "../shared/data/traces";

    public string Name => "burst-accuracy";

    public IEnumerable<string> Run()
    {
        if (!Directory.Exists(Folder))
        {
            yield return $"skipped, as {Folder} is missing";
            yield break;
        }

        foreach (
            var (fit, extent, skip, take) in new[]
            {
                ("auto", "1024", 0, 20),
                ("auto", "1024", 20, 40),
                ("auto", "64", 0, 20),
                ("johnson", "1024", 0, 20),
            }
        )
        {
            var rows = Directory
                .GetFiles(Folder)
                .Where(path => !path.EndsWith(".iolog", StringComparison.Ordinal))
                .SelectMany(path =>
                    Measure
                        .Experiment(
                            "burst-model",
                            ("trace", path),
                            ("fit", fit),
                            ("extent_kib", extent),
                            ("listed_streams", "60"),
                            ("operations", "writes"),
                            (
                                "columns",
                                path.Contains("spreadsheet", StringComparison.Ordinal)
                                    ? "time_100ns,op,offset,size"
                                    : ""
                            )
                        )
                        .Tables["streams"]
                        .Skip(skip)
                        .Take(take)
                )
                .ToList();
            string Spread(string column)
            {
                var errors = rows.Select(row => Table.Number(row[column])).OfType<double>().Order().ToList();
                return $"{errors.Count} streams, {errors.Count(error => error <= 10)} within 10%, {errors.Count(error => error <= 30)} within 30%, median {errors[errors.Count / 2]:0.0}%, worst {errors[^1]:0.0}%";
            }

            yield return $"{fit}, {extent} KiB extents ranked {skip + 1} to {skip + take}: {Spread("worst_error_percent")}; second halves: {Spread("holdout_error_percent")}";
        }
    }
}
