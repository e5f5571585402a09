using System.Text.Json.Nodes;
using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Core.Results;
using StorageLab.Core.Sweeps;
using StorageLab.Experiments.Inputs;

namespace StorageLab.App.Cli;

/// <summary>Makes a sweep's runs in this process, several at once, without the queue.</summary>
internal static class SweepRunner
{
    /// <summary>Returns an outcome for each of the plan's runs, in the plan's order.</summary>
    public static SweepRunOutcome[] RunAll(IExperiment experiment, SweepPlan plan, int workers)
    {
        var outcomes = new SweepRunOutcome[plan.Runs.Count];
        var ended = 0;
        var progressLock = new Lock();
        using var progress = new ProgressLine();
        Parallel.For(0, outcomes.Length, new ParallelOptions { MaxDegreeOfParallelism = workers }, index =>
        {
            outcomes[index] = Run(experiment, plan.Runs[index]);
            lock (progressLock)
            {
                ended++;
                var fraction = (double)ended / outcomes.Length;
                progress.Report(new RunProgress(fraction, $"{ended} of {outcomes.Length} runs"));
            }
        });
        return outcomes;
    }

    private static SweepRunOutcome Run(IExperiment experiment, PlannedRun run)
    {
        try
        {
            var values = ParameterText.FromAll(run.Parameters);
            var arguments = ExperimentRunner.Bind(experiment, values, new PathResolver());
            var result = ExperimentRunner.Run(experiment, arguments);
            return new(run.Variant, run.Replication, run.Parameters, result.Metrics, result.Warnings, Error: null);
        }
        catch (InputException fault)
        {
            return new(run.Variant, run.Replication, run.Parameters, Metrics: [], Warnings: [], fault.Message);
        }
    }
}

/// <summary>
/// What one run of a sweep gave, as sweep --json prints it. A run that failed has an error and no metrics.
/// </summary>
internal sealed record SweepRunOutcome(
    int Variant,
    int Replication,
    JsonObject Parameters,
    OrderedDictionary<string, Metric> Metrics,
    IReadOnlyList<string> Warnings,
    string? Error
);
