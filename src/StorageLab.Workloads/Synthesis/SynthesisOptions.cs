namespace StorageLab.Workloads.Synthesis;

public sealed record SynthesisOptions
{
    public double LengthFactor { get; init; } = 1;

    /// <summary>Copies of each stream, each as busy as the original.</summary>
    public double FilesFactor { get; init; } = 1;

    /// <summary>Independent copies of the activity on each stream.</summary>
    public double UsersFactor { get; init; } = 1;

    /// <summary>False to make each stream's active period longer; true to have it recur, with new draws, once for each length of the trace.</summary>
    public bool RepeatsLifetimes { get; init; }

    public bool HasDailyCycle { get; init; }

    public long Seed { get; init; }
}

/// <summary>One generated request.</summary>
public readonly record struct SyntheticRequest(
    double TimeSeconds,
    SyntheticFile File,
    Traces.Operation Operation,
    long OffsetBytes,
    long SizeBytes
);

/// <summary>A generated stream, and where it lies for formats that know only disks: on <see cref="Disk"/>, with <see cref="BaseBytes"/> added to its offsets.</summary>
public sealed record SyntheticFile(string Name, int Disk, long BaseBytes);
