using StorageLab.Workloads.Conflicts;

namespace StorageLab.Experiments.Workloads;

/// <summary>A replicated object, and the propagation rates at which it is studied.</summary>
internal sealed record ReplicaSettings(int Replicas, Propagation Propagation, IReadOnlyList<double> RatesPerSecond)
{
    public ReplicaSet CreateSet(double ratePerSecond) => new(Replicas, ratePerSecond, Propagation);
}
