using StorageLab.Core;

namespace StorageLab.FileSystems.Cleaning;

/// <summary>Which segment is cleaned next: the best among the oldest <paramref name="Window"/>, and the oldest of equals.</summary>
/// <param name="Window">How many of the oldest segments are looked at.</param>
/// <param name="WeighsAge">False for the least live; true for Rosenblum and Ousterhout's greatest age × (1 - u) / (1 + u).</param>
public sealed record CleaningPolicy(int Window, bool WeighsAge = false)
{
    public static CleaningPolicy Fifo { get; } = new(1);

    public static CleaningPolicy Greedy { get; } = new(int.MaxValue);

    public static CleaningPolicy CostBenefit { get; } = new(int.MaxValue, WeighsAge: true);
}

public sealed class LogFullException(string remedy = "use larger segments, of which a summary takes less")
    : InputException(
        $"The file system is full: its live data leaves no room for the open segments and the cleaner's work. Lower the utilization, or {remedy}."
    );
