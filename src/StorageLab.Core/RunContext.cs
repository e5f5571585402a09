using StorageLab.Core.Parameters;
using StorageLab.Core.Results;

namespace StorageLab.Core;

/// <summary>What an experiment reads from and writes to during one run.</summary>
public sealed class RunContext(
    Arguments arguments,
    ResultBuilder result,
    Action<RunProgress>? progress,
    CancellationToken cancellation
)
{
    public Arguments Arguments => arguments;

    public ResultBuilder Result => result;

    public CancellationToken Cancellation => cancellation;

    /// <summary>
    /// Names the step that fills the progress bar from <paramref name="from"/> to <paramref name="to"/>. The step calls what
    /// this returns with its own fraction done, from 0 to 1; that call throws once the run is cancelled.
    /// </summary>
    public Action<double> Step(string name, double from, double to)
    {
        void Report(double fraction)
        {
            cancellation.ThrowIfCancellationRequested();
            progress?.Invoke(new RunProgress(from + ((to - from) * Math.Clamp(fraction, 0, 1)), name));
        }

        Report(0);
        return Report;
    }
}

public sealed record RunProgress(double Fraction, string Step);
