using StorageLab.Workloads.Bursts;
using StorageLab.Workloads.Models;

namespace StorageLab.Experiments.Workloads;

/// <summary>What is kept of a stream once it is fitted and judged.</summary>
/// <param name="Process">The stream's model.</param>
/// <param name="Kind">What the clustering took the stream for.</param>
/// <param name="Clusters">The number of clusters that it found.</param>
/// <param name="Errors">The model's error at each propagation rate, or none if the stream cannot be judged.</param>
/// <param name="HoldoutErrors">The same for a model of the stream's first half, judged on its second half.</param>
internal sealed record StreamOutcome(
    ProcessModel Process,
    ProcessKind Kind,
    int Clusters,
    IReadOnlyList<ModelError> Errors,
    IReadOnlyList<ModelError> HoldoutErrors
)
{
    public double? WorstPercent => ModelError.Worst(Errors);

    public double? WorstHoldoutPercent => ModelError.Worst(HoldoutErrors);
}
