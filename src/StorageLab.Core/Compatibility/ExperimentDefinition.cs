using StorageLab.Core.Results;

namespace StorageLab.Core;

public sealed partial record ExperimentDefinition
{
    private readonly IReadOnlyList<string>? higherEndings;

    /// <summary>The endings of the names of the metrics that a sweep ranks from the highest value.</summary>
    // OBSOLETE-MARK
    public IReadOnlyList<string> HigherIsBetter
    {
        get =>
            higherEndings ?? [.. Metrics.Where(metric => metric.Better == Better.Higher).Select(metric => metric.Name)];
        init => higherEndings = value;
    }

    private bool HasHigherEnding(string metric) =>
        higherEndings is not null && higherEndings.Any(ending => metric.EndsWith(ending, StringComparison.Ordinal));
}
