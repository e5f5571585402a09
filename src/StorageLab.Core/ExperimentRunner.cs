using System.Globalization;
using StorageLab.Core.Parameters;
using StorageLab.Core.Results;

namespace StorageLab.Core;

/// <summary>The one way in to an experiment, for the command line and the queue alike.</summary>
public static class ExperimentRunner
{
    /// <summary>Parses and checks the parameters given as text; those left out take their defaults.</summary>
    /// <exception cref="InputException">The run could not succeed.</exception>
    public static Arguments Bind(
        IExperiment experiment,
        IReadOnlyDictionary<string, string> given,
        IDatasetResolver datasets
    ) =>
        Invariantly(() =>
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
        Invariantly(() =>
        {
            var result = new ResultBuilder(experiment.Definition.Id, arguments.ToJson());
            result.Warn(arguments.Warnings);
            result.Warn(
                arguments
                    .Files.Values.Where(file => file.IsSample)
                    .Select(file =>
                        $"This run uses the synthetic sample {file.Name}. It shows how the experiment works and measures no real system."
                    )
            );
            experiment.Run(new RunContext(arguments, result, progress, cancellation));
            return result.Build();
        });

    // Numbers stand in labels and warnings, and a result must not depend on the locale.
    private static T Invariantly<T>(Func<T> work)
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
