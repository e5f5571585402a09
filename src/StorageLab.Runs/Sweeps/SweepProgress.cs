using StorageLab.Runs.Model;

namespace StorageLab.Runs.Sweeps;

/// <summary>How many of a sweep's runs are in each state. The reused runs are among those that succeeded.</summary>
public sealed record SweepProgress(int Queued, int Running, int Succeeded, int Failed, int Cancelled, int Reused)
{
    public int Total => Queued + Running + Succeeded + Failed + Cancelled;

    /// <summary>The state of the sweep as a whole.</summary>
    public RunStatus Status
    {
        get
        {
            if (Queued == Total)
            {
                return RunStatus.Queued;
            }

            if (Queued + Running > 0)
            {
                return RunStatus.Running;
            }

            if (Failed > 0)
            {
                return RunStatus.Failed;
            }

            return Cancelled > 0 ? RunStatus.Cancelled : RunStatus.Succeeded;
        }
    }
}
