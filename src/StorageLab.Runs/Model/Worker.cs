namespace StorageLab.Runs.Model;

/// <summary>A process that executes runs: a dashboard, or <c>storagelab worker</c>.</summary>
public sealed class Worker
{
    public required string Id { get; init; }

    public required string Machine { get; init; }

    public int ProcessId { get; init; }

    public bool IsDashboard { get; init; }

    /// <summary>The number of single runs that it executes at once. It takes as many again from sweeps.</summary>
    public int Slots { get; init; }

    public required string Version { get; init; }

    public DateTime StartedAt { get; init; }

    /// <summary>The time at which the process last reported that it is alive.</summary>
    public DateTime SeenAt { get; set; }
}
