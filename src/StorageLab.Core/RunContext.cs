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
    /// Starts a named step that fills the progress bar from <paramref name="from"/> to <paramref name="to"/>.
    /// </summary>
    /// <returns>
    /// A reporter, which the step calls with its own fraction done, from 0 to 1. The call throws once the run is
    /// cancelled.
    /// </returns>
    public Action<double> Step(string name, double from, double to)
    {
        void Report(double fraction)
        {
            cancellation.ThrowIfCancellationRequested();
            var fractionOfRun = from + ((to - from) * Math.Clamp(fraction, 0, 1));
            progress?.Invoke(new RunProgress(fractionOfRun, name));
        }

        Report(0);
        return Report;
    }
}

/// <summary>The fraction of a run that is done, from 0 to 1, and the name of its current step.</summary>
public sealed record RunProgress(double Fraction, string Step);
