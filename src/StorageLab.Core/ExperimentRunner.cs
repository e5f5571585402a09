using System.Globalization;
using StorageLab.Core.Parameters;
using StorageLab.Core.Results;

namespace StorageLab.Core;

/// <summary>The entry point to every experiment, for the command line and the queue alike.</summary>
public static class ExperimentRunner
{
    /// <summary>Parses and checks the parameters given as text; those left out take their defaults.</summary>
    /// <exception cref="InputException">The run could not succeed.</exception>
    public static Arguments Bind(
        IExperiment experiment,
        IReadOnlyDictionary<string, string> given,
        IDatasetResolver datasets
    ) =>
        InInvariantCulture(() =>
        {
            var arguments = ArgumentBinder.Bind(experiment.Definition.Parameters, given, datasets);
            experiment.Check(arguments);
            return arguments;
        });

    public static Result Run(
        IExperiment experiment,
        Arguments arguments,
        Action<RunProgress>? progress = null,
        CancellationToken cancellation = default
    ) =>
        InInvariantCulture(() =>
        {
            var result = new ResultBuilder(experiment.Definition.Id, arguments.ToJson());
            result.Warn(arguments.Warnings);
            WarnOfSamples(result, arguments);
            experiment.Run(new RunContext(arguments, result, progress, cancellation));
            return result.Build();
        });

    private static void WarnOfSamples(ResultBuilder result, Arguments arguments)
    {
        foreach (var sample in arguments.Files.Values.Where(file => file.IsSample))
        {
            result.Warn(
                $"This run uses the synthetic sample {sample.Name}. "
                    + "It shows how the experiment works and measures no real system."
            );
        }
    }

    // Labels and warnings contain numbers, and a result must not depend on the locale.
    private static T InInvariantCulture<T>(Func<T> work)
    {
        var before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            return work();
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }
}
