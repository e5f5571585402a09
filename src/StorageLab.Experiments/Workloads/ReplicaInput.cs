using StorageLab.Core.Parameters;
using StorageLab.Workloads.Conflicts;

namespace StorageLab.Experiments.Workloads;

/// <summary>The parameters of the replication model.</summary>
internal static class ReplicaInput
{
    public static IntegerParameter Replicas { get; } =
        new("replicas", "Replicas", "Copies of the object.")
        {
            Default = 5,
            Min = 2,
            Max = 1000,
        };

    public static ChoiceParameter Mode { get; } =
        new("propagation", "Propagation", "How the stale replicas catch up.")
        {
            Default = "parallel",
            Choices =
            [
                new("parallel", "Parallel", "Each stale replica catches up at the propagation rate."),
                new("serial", "Serial", "One stale replica at a time catches up at the propagation rate."),
            ],
        };

    public static NumberListParameter Rates { get; } =
        new(
            "propagation_rates_per_s",
            "Propagation rates",
            "One over the mean time that an update takes to reach a replica."
        )
        {
            Unit = "1/s",
            Default = [0.001, 0.01, 0.1, 1, 10, 100, 1000],
            Min = 1e-9,
            Max = 1e9,
        };

    public static ReplicaSettings ReadSettings(Arguments arguments) =>
        new((int)arguments.Get(Replicas), arguments.Get<Propagation>(Mode), arguments.Get(Rates));
}
