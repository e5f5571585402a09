namespace StorageLab.Workloads.Synthesis;

/// <summary>How a <see cref="SyntheticTrace"/> differs from the trace that its model was fitted to.</summary>
public sealed record SynthesisOptions
{
    /// <summary>The duration, as a multiple of the trace's.</summary>
    public double LengthFactor { get; init; } = 1;

    /// <summary>The number of copies of each stream, each as busy as the original.</summary>
    public double FilesFactor { get; init; } = 1;

    /// <summary>The number of independent copies of the activity on each stream.</summary>
    public double UsersFactor { get; init; } = 1;

    /// <summary>
    /// If false, each stream's active period grows with the length. If true, it recurs, with new draws, once for each
    /// length of the trace.
    /// </summary>
    public bool RepeatsLifetimes { get; init; }

    public bool HasDailyCycle { get; init; }

    public long Seed { get; init; }
}
