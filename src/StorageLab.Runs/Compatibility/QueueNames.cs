namespace StorageLab.Runs.Queue;

public sealed partial record QueueOptions
{
    [Obsolete($"Use {nameof(MonitorInterval)}.")]
    public TimeSpan Sweep
    {
        get => MonitorInterval;
        init => MonitorInterval = value;
    }

    [Obsolete($"Use {nameof(MaxQueued)}.")]
    public int MostQueued
    {
        get => MaxQueued;
        init => MaxQueued = value;
    }

    [Obsolete($"Use {nameof(MaxAttempts)}.")]
    public int MostAttempts
    {
        get => MaxAttempts;
        init => MaxAttempts = value;
    }
}

public sealed partial class RunDispatcher
{
    [Obsolete($"Use {nameof(MaxNameCharacters)}.")]
    public const int MostNameCharacters = MaxNameCharacters;
}
