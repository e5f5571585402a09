using StorageLab.Core.Results;
using StorageLab.Workloads.Bursts;
using StorageLab.Workloads.Conflicts;
using StorageLab.Workloads.Models;

namespace StorageLab.Experiments.Workloads;

/// <summary>What is kept of a stream once it is fitted and judged.</summary>
internal sealed record StreamOutcome(
    ProcessModel Process,
    ProcessKind Kind,
    int Clusters,
    List<ModelError> Errors,
    List<ModelError> HoldoutErrors
)
{
    public double? WorstPercent => ModelError.Worst(Errors);

    public double? HoldoutPercent => ModelError.Worst(HoldoutErrors);

    public static StreamOutcome Of(FittedProcess fitted, FitOptions options, List<ReplicaSet> replicaSets)
    {
        // At most every other update conflicts, so a shorter stream cannot be judged, and its errors are not worked out.
        const int LeastGaps = 2 * ModelError.LeastConflicts;
        var gaps = fitted.GapsSeconds;
        var half = fitted.GapsSeconds.Length / 2;
        return new StreamOutcome(
            fitted.Model,
            fitted.Clustering?.Kind ?? ProcessKind.Sparse,
            fitted.Clustering?.Clusters ?? 1,
            gaps.Length < LeastGaps ? [] : ModelError.Measure(fitted.Model.Gaps!, gaps, replicaSets),
            half < LeastGaps
                ? []
                : ModelError.Measure(options.Fit(gaps.AsSpan(..half)).Model, gaps.AsSpan(half..), replicaSets)
        );
    }

    public static Table Summary(string title, IEnumerable<StreamOutcome> outcomes) =>
        Table.Create(
            title,
            [
                new("stream", "Stream"),
                new("op", "Operation"),
                new("requests", "Requests"),
                new("kind", "Kind"),
                new("clusters", "Clusters"),
                new("cut_s", "Longest gap in a burst", "s"),
                new("fit", "Fit"),
                new("worst_error_percent", "Worst error", "%") { Digits = 3 },
                new("holdout_error_percent", "On the second half", "%") { Digits = 3 },
            ],
            outcomes.Select(it =>
                new object?[]
                {
                    it.Process.Stream,
                    it.Process.Operation.ToString().ToLowerInvariant(),
                    it.Process.Requests,
                    it.Kind.ToString().ToLowerInvariant(),
                    it.Clusters,
                    it.Process.CutS,
                    it.Process.Gaps?.Describe(),
                    it.WorstPercent,
                    it.HoldoutPercent,
                }
            )
        );

    /// <summary>The paper's Table 2.</summary>
    public static Table ErrorsByRate(IEnumerable<StreamOutcome> outcomes, List<ReplicaSet> replicaSets) =>
        Table.Create(
            "Error of the mean time to conflict, model against trace, by propagation rate",
            [
                new("stream", "Stream"),
                .. replicaSets.Select(set => new Column(
                    $"at_{set.PropagationRatePerSecond}_per_s_percent",
                    $"{set.PropagationRatePerSecond}/s",
                    "%"
                )
                {
                    Digits = 3,
                }),
            ],
            outcomes.Select(
                object?[] (it) =>
                    [
                        it.Process.Stream,
                        .. replicaSets.Select(
                            object? (_, rate) =>
                                it.Errors.ElementAtOrDefault(rate) is { IsJudged: true } error
                                    ? Math.Round(error.Percent, 2)
                                    : null
                        ),
                    ]
            )
        );
}
