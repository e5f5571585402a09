using StorageLab.Core.Results;
using StorageLab.Core.Statistics;
using StorageLab.Core.Text;
using StorageLab.Workloads.Bursts;
using StorageLab.Workloads.Conflicts;
using StorageLab.Workloads.Models;

namespace StorageLab.Experiments.Workloads;

/// <summary>One stream set against its model: the paper's figures, and its Table 1.</summary>
internal sealed class BurstCharts(FittedProcess fitted, long seed)
{
    private const int GeneratedGaps = 200_000;
    private const int MaxEvents = 1000;
    private const int Points = 200;

    private static readonly Axis Cumulative = new("Share up to this length", "%") { Min = 0, Max = 102 };

    public void AddTo(ResultBuilder result, List<ReplicaSet> replicaSets)
    {
        if (fitted is not { Clustering: { Gaps.Total: > 0 } clustering, Model.Gaps: { } model })
        {
            result.Warn("There are no charts: the stream's requests all come at one time.");
            return;
        }

        var next = model.Sampler(new RandomSource(seed, "generated"));
        var generated = Enumerable.Range(0, GeneratedGaps).Select(_ => next()).ToArray();
        result.Chart(Counting(clustering, generated));
        result.Chart(MergeHeights(clustering));

        // A chain has no one distribution for either kind of gap, so its generated gaps are divided at the cut.
        var cut = clustering.CutSeconds ?? -1;
        var twoLevel = model as TwoLevelModel;
        result.Chart(
            Fit(
                "inter_cluster",
                cut < 0 ? "Times between events" : "Times between bursts",
                clustering.Gaps.All[clustering.IntraGaps..].ToArray(),
                twoLevel is null ? QuantileOf(generated.Where(gap => gap > cut)) : twoLevel.Inter.Quantile
            )
        );
        if (cut >= 0)
        {
            result.Chart(
                Fit(
                    "intra_cluster",
                    "Times within bursts",
                    clustering.Gaps.All[..clustering.IntraGaps].ToArray(),
                    twoLevel is null ? QuantileOf(generated.Where(gap => gap <= cut)) : twoLevel.Intra.Quantile
                )
            );
            result.Chart(
                new Chart(
                    "cluster_sizes",
                    "Burst sizes",
                    new("Size", "requests", AxisScale.Log),
                    Cumulative with
                    {
                        Title = "Share up to this size",
                    },
                    [Sizes("Trace", fitted.GapsSeconds, cut), Sizes("Model", generated, cut)]
                )
            );
        }

        result.Chart(Conflicts(model, replicaSets));
        result.Table("statistics", Statistics(GapStatistics.Of(fitted.GapsSeconds), GapStatistics.Of(generated)));
    }

    private static Func<double, double> QuantileOf(IEnumerable<double> values)
    {
        var sorted = values.Order().DefaultIfEmpty(double.NaN).ToArray();
        return probability => sorted[Math.Min(sorted.Length - 1, (int)(probability * sorted.Length))];
    }

    private static IEnumerable<int> Ranks(int count) =>
        Enumerable.Range(0, Points + 1).Select(step => (int)((count - 1L) * step / Points)).Distinct();

    // A logarithmic axis has no place for zero.
    private static double Positive(double value) => value > 0 ? value : double.NaN;

    private static Chart MergeHeights(Clustering clustering)
    {
        var gaps = clustering.Gaps;
        var cut = clustering.IntraGaps;
        var ranks = Ranks(gaps.Count).Concat([cut - 1, cut]).Where(rank => rank >= 0).Distinct().Order();
        List<Series> series =
        [
            Series.Create("Merge height", SeriesStyle.Line, ranks.Select(rank => (rank + 1.0, Positive(gaps[rank])))),
        ];
        series.AddRange(
            cut == 0
                ? []
                :
                [
                    Series.Create(
                        "The cut",
                        SeriesStyle.Markers,
                        [(cut, Positive(gaps[cut - 1])), (cut + 1, gaps[cut])]
                    ),
                ]
        );
        return new Chart(
            "merge_heights",
            "Merge heights",
            new("Merge", "count"),
            new("Gap closed by the merge", "s", AxisScale.Log),
            series
        )
        {
            Caption = clustering.Kind switch
            {
                ProcessKind.Bursty =>
                    $"The dots are the last merge made and the first refused, which leaves {NumberText.Count(clustering.Clusters, "cluster")}.",
                ProcessKind.Poisson => "The stream passes the Poisson test, so it is not clustered.",
                ProcessKind.Regular => "The stream is not Poisson, yet the rule finds no cut: it is one cluster.",
                _ => "There are too few gaps to cluster.",
            },
        };
    }

    private static Chart Fit(string name, string title, double[] sorted, Func<double, double> quantile) =>
        new(
            name,
            title,
            new("Gap", "s", AxisScale.Log),
            Cumulative,
            [
                Series.Create(
                    "Trace",
                    SeriesStyle.Step,
                    Ranks(sorted.Length).Select(rank => (Positive(sorted[rank]), 100.0 * (rank + 1) / sorted.Length))
                ),
                Series.Create(
                    "Model",
                    SeriesStyle.Reference,
                    Enumerable
                        .Range(0, Points)
                        .Select(step => (step + 0.5) / Points)
                        .Select(share => (Positive(quantile(share)), 100 * share))
                ),
            ]
        )
        {
            Caption =
                sorted[0] > 0
                    ? null
                    : $"{NumberText.Count(sorted.Count(gap => gap == 0), "gap")} of zero cannot be drawn on this axis.",
        };

    private static Series Sizes(string name, double[] gaps, double cut)
    {
        var sizes = Clustering.Sizes(gaps, cut);
        var passed = 0;
        var points = sizes
            .CountBy(size => size)
            .OrderBy(size => size.Key)
            .Select(size => ((double)size.Key, 100.0 * (passed += size.Value) / sizes.Count))
            .ToList();
        return Series.Create(name, SeriesStyle.Step, Ranks(points.Count).Select(rank => points[rank]));
    }

    private static Table Statistics(GapStatistics original, GapStatistics generated)
    {
        (string Name, Func<GapStatistics, double> Value)[] rows =
        [
            ("Mean (s)", it => it.Mean),
            ("Standard deviation (s)", it => it.StandardDeviation),
            ("Median (s)", it => it.Median),
            ("Coefficient of variation", it => it.CoefficientOfVariation),
            ("Lexis ratio (s)", it => it.LexisRatio),
            ("Skewness", it => it.Skewness),
            ("Count", it => it.Count),
        ];
        return Table.Create(
            "Gaps of the charted stream",
            [new("statistic", "Statistic"), new("original", "Original"), new("generated", "Generated")],
            rows.Select(row => new object?[] { row.Name, row.Value(original), row.Value(generated) })
        );
    }

    private Chart Counting(Clustering clustering, double[] generated)
    {
        var count = Math.Min(fitted.GapsSeconds.Length, MaxEvents - 1);
        List<(double, double)> Events(double[] gaps)
        {
            var time = 0.0;
            return [.. gaps.Take(count).Select(gap => time += gap).Prepend(0).Select((at, index) => (at, index + 1.0))];
        }

        var events = Events(fitted.GapsSeconds);
        List<Series> series =
        [
            Series.Create("Trace", SeriesStyle.Step, events),
            Series.Create("Generated", SeriesStyle.Step, Events(generated)) with
            {
                Secondary = true,
            },
        ];
        series.AddRange(
            clustering.CutSeconds is { } cut
                ?
                [
                    Series.Create(
                        "Start of a burst",
                        SeriesStyle.Markers,
                        events.Where((_, index) => index == 0 || fitted.GapsSeconds[index - 1] > cut)
                    ),
                ]
                : []
        );
        return new Chart(
            "counting_process",
            "Counting process",
            new("Time since the stream's first request", "s"),
            new("Requests so far", "count") { Min = 0 },
            series
        )
        {
            Caption =
                $"A steep rise is a burst. The generated line is one random draw, and should look alike, not the same.{(count < fitted.GapsSeconds.Length ? $" The first {NumberText.Plain(MaxEvents)} requests are shown." : "")}",
        };
    }

    private Chart Conflicts(GapModel model, List<ReplicaSet> replicaSets)
    {
        var errors = ModelError
            .Measure(model, fitted.GapsSeconds, replicaSets)
            .Where(error => error.TraceConflicts >= 0.01)
            .OrderBy(error => error.RatePerSecond)
            .ToList();
        return new Chart(
            "time_to_conflict",
            "Mean time to conflict",
            new("Propagation rate", "1/s", AxisScale.Log),
            new("Mean time to conflict", "s", AxisScale.Log),
            [
                Series.Create(
                    "Trace",
                    SeriesStyle.Markers,
                    errors.Select(error => (error.RatePerSecond, error.TraceSeconds))
                ),
                Series.Create(
                    "Model",
                    SeriesStyle.Reference,
                    errors.Select(error => (error.RatePerSecond, error.ModelSeconds))
                ),
            ]
        )
        {
            Caption = "Both are exact. Rates at which the trace has next to no conflicts are left out.",
        };
    }
}
