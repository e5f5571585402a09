using StorageLab.Core.Parameters;
using StorageLab.FileSystems.Cleaning;

namespace StorageLab.Experiments.FileSystems;

/// <summary>The parameters that lfs-cleaning and lfs-write-cost share.</summary>
internal static class PolicyInput
{
    public static ChoiceParameter Policy { get; } =
        new("policy", "Cleaning policy", "Which segment is cleaned next.")
        {
            Default = "greedy",
            Choices =
            [
                new("fifo", "FIFO", "The oldest."),
                new("greedy", "Greedy", "The one with the least live data."),
                new("cost_benefit", "Cost-benefit", "The greatest age × (1 − u) / (1 + u), for a live share u."),
                new("windowed_greedy", "Windowed greedy", "The least live among the oldest few."),
            ],
        };

    public static IntegerParameter Window { get; } =
        new("window_segments", "Window", "How many of the oldest segments are looked at.")
        {
            Default = 64,
            Min = 1,
            Max = 100_000_000,
            When = new(Policy.Name, "windowed_greedy"),
        };

    public static NumberParameter Utilization { get; } =
        new("utilization", "Utilization", "Live data as a share of the volume.") { Min = 0.01, Max = 0.995 };

    public static CleaningPolicy Get(Arguments arguments) =>
        arguments.Get(Policy) switch
        {
            "fifo" => CleaningPolicy.Fifo,
            "greedy" => CleaningPolicy.Greedy,
            "cost_benefit" => CleaningPolicy.CostBenefit,
            _ => new CleaningPolicy((int)arguments.Get(Window)),
        };
}
