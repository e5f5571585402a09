using StorageLab.Core.Results;

namespace StorageLab.Core;

public sealed partial record ExperimentDefinition
{
    private readonly IReadOnlyList<string>? higherEndings;

    /// <summary>The endings of the names of the metrics that a sweep ranks from the highest value.</summary>
    [Obsolete($"Declare {nameof(Metrics)}, each with its {nameof(MetricDefinition.Better)} direction.")]
    public IReadOnlyList<string> HigherIsBetter
    {
        get =>
            higherEndings ?? [.. Metrics.Where(metric => metric.Better == Better.Higher).Select(metric => metric.Name)];
        init => higherEndings = value;
    }

    /// <summary>Returns null if no endings were given, so that the metric's own direction decides.</summary>
    private bool? HasHigherEnding(string metric) =>
        higherEndings?.Any(ending => metric.EndsWith(ending, StringComparison.Ordinal));
}
