namespace StorageLab.Runs.Queue;

public sealed partial record QueueOptions
{
    /// <summary>Single runs at once, and as many again of sweeps. Zero accepts runs and starts none.</summary>
    public int Workers { get; init; } = Math.Max(2, Environment.ProcessorCount - 1);

    /// <summary>False for a process that only makes runs.</summary>
    public bool IsDashboard { get; init; } = true;

    /// <summary>The program, with its arguments, that calls <see cref="Isolation.RunHost"/>. Null makes runs in this process, without a limit on memory.</summary>
    public IReadOnlyList<string>? HostCommand { get; init; }

    public TimeSpan RunTime { get; init; } = TimeSpan.FromHours(12);

    /// <summary>The most that one run's heap may hold. The default is half of the machine's memory, or of the container's.</summary>
    public long RunBytes { get; init; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2;

    /// <summary>How long a run outlives its last heartbeat before another worker may take it.</summary>
    public TimeSpan Lease { get; init; } = TimeSpan.FromSeconds(10);

    public TimeSpan Heartbeat { get; init; } = TimeSpan.FromMilliseconds(400);

    /// <summary>How often the queue is checked for expired leases and for runs without a job.</summary>
    public TimeSpan MonitorInterval { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>A run that has waited this long beside an empty shared queue has lost its job, and gets another.</summary>
    public TimeSpan StaleQueued { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>A submission that would leave more runs waiting is refused.</summary>
    public int MaxQueued { get; init; } = 20_000;

    /// <summary>A run that takes its worker down with it must not do so for ever.</summary>
    public int MaxAttempts { get; init; } = 5;
}
