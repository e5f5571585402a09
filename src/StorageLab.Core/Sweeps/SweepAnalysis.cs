using StorageLab.Core.Results;
using StorageLab.Core.Statistics;

namespace StorageLab.Core.Sweeps;

/// <summary>One run's value of a metric.</summary>
public sealed record SweepSample(int Variant, int Replication, double Value);

/// <summary>One metric over a sweep: each variant's mean across seeds, and its difference from another.</summary>
public sealed class SweepAnalysis
{
    private readonly Dictionary<int, Dictionary<int, double>> values;
    private readonly Dictionary<int, Estimate> means;

    public SweepAnalysis(
        SweepGrid grid,
        string metric,
        string unit,
        IEnumerable<SweepSample> samples,
        bool seeksHighest
    )
    {
        Grid = grid;
        Metric = metric;
        Unit = unit;
        SeeksHighest = seeksHighest;
        values = samples
            .OrderBy(sample => sample.Replication)
            .GroupBy(sample => sample.Variant)
            .ToDictionary(
                group => group.Key,
                group => group.ToDictionary(sample => sample.Replication, sample => sample.Value)
            );
        means = values.ToDictionary(variant => variant.Key, variant => Estimate.Mean([.. variant.Value.Values]));
        Ranked =
        [
            .. Enumerable
                .Range(0, grid.Variants.Count)
                .OrderBy(variant =>
                    Mean(variant) is { } mean ? (seeksHighest ? -mean.Value : mean.Value) : double.PositiveInfinity
                ),
        ];
    }

    public SweepGrid Grid { get; }

    public string Metric { get; }

    public string Unit { get; }

    public bool SeeksHighest { get; }

    /// <summary>The variants, the best first, and last those without a value.</summary>
    public IReadOnlyList<int> Ranked { get; }

    public int? Best => means.Count > 0 ? Ranked[0] : null;

    public int Count(int variant) => values.GetValueOrDefault(variant)?.Count ?? 0;

    /// <summary>The ends are not numbers for a single seed.</summary>
    public Estimate? Mean(int? variant) => variant is { } index && means.TryGetValue(index, out var mean) ? mean : null;

    /// <summary>The mean of the differences, seed by seed, over the seeds that both have. Where either has one value, it is the difference of the means, with no interval.</summary>
    public Estimate? Difference(int variant, int? baseline)
    {
        if (variant == baseline || Mean(variant) is not { } mean || Mean(baseline) is not { } other)
        {
            return null;
        }

        var paired = values[variant]
            .Join(values[baseline!.Value], one => one.Key, two => two.Key, (one, two) => one.Value - two.Value)
            .ToList();
        return paired.Count > 1
            ? Estimate.Mean(paired)
            : new Estimate(mean.Value - other.Value, double.NaN, double.NaN);
    }

    /// <summary>A row for each variant, the best first. Without a baseline, differences are from the best.</summary>
    public Table ToTable(int? baseline = null) =>
        Table.Create(
            $"{Metric} by variant, the {(SeeksHighest ? "highest" : "lowest")} first",
            [
                .. Grid.Axes.Select(axis => new Column(axis.Name, axis.Label, axis.Unit)),
                new("runs", "Runs"),
                new("mean", Metric, Unit),
                new("mean_low", "95% low"),
                new("mean_high", "95% high"),
                new(
                    "difference",
                    baseline is null ? "Minus the best" : "Minus the baseline",
                    Unit switch
                    {
                        "%" => "points",
                        "×" or "times" => "",
                        _ => Unit,
                    }
                ),
                new("difference_low", "Paired 95% low"),
                new("difference_high", "Paired 95% high"),
            ],
            Ranked.Select(variant =>
                Grid.Axes.Select(axis => (object?)Grid.Variants[variant].GetValueOrDefault(axis.Name))
                    .Concat([Count(variant), .. Cells(Mean(variant)), .. Cells(Difference(variant, baseline ?? Best))])
                    .ToArray()
            )
        );

    private static object?[] Cells(Estimate? estimate) => [estimate?.Value, estimate?.Low, estimate?.High];
}
