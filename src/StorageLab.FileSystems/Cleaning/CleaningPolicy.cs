namespace StorageLab.FileSystems.Cleaning;

/// <summary>
/// The rule that picks the next segment to clean: the best of the <paramref name="Window"/> oldest segments. A tie goes
/// to the older one.
/// </summary>
/// <param name="Window">How many of the oldest segments are considered.</param>
/// <param name="WeighsAge">
/// If false, the best segment has the least live data. If true, it has the greatest age × (1 - u) / (1 + u), where u is
/// its live share. That is Rosenblum and Ousterhout's cost-benefit rule.
/// </param>
public sealed record CleaningPolicy(int Window, bool WeighsAge = false)
{
    public static CleaningPolicy Fifo { get; } = new(1);

    public static CleaningPolicy Greedy { get; } = new(int.MaxValue);

    public static CleaningPolicy CostBenefit { get; } = new(int.MaxValue, WeighsAge: true);
}
