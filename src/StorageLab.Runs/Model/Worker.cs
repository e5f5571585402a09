namespace StorageLab.Runs.Model;

/// <summary>A process that makes runs: a dashboard, or <c>storagelab worker</c>.</summary>
public sealed class Worker
{
    public required string Id { get; init; }

    public required string Machine { get; init; }

    public int ProcessId { get; init; }

    public bool IsDashboard { get; init; }

    /// <summary>Single runs at once, and as many again of sweeps.</summary>
    public int Slots { get; init; }

    public required string Version { get; init; }

    public DateTime StartedAt { get; init; }

    public DateTime SeenAt { get; set; }
}
