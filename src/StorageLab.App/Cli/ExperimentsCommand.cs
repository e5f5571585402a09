using System.CommandLine;
using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Experiments;
using StorageLab.Experiments.Samples;

namespace StorageLab.App.Cli;

internal static class ExperimentsCommand
{
    public static Command Create()
    {
        var id = new Argument<string?>("ID")
        {
            Description = "The experiment to describe.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var command = new Command("experiments", "List the experiments, or one's parameters.") { id };
        command.SetAction(parsed =>
        {
            if (parsed.GetValue(id) is { } one)
            {
                Describe(ExperimentCatalogue.BuiltIn.Get(one).Definition);
            }
            else
            {
                Terminal.Table(
                    [("Experiment", false), ("Question", false)],
                    ExperimentCatalogue.BuiltIn.All.Select(e => new[] { e.Definition.Id, e.Definition.Summary })
                );
            }
        });
        return command;
    }

    private static void Describe(ExperimentDefinition experiment)
    {
        Console.WriteLine($"{experiment.Id}: {experiment.Title}");
        foreach (var paragraph in experiment.Explanation.Append($"Source: {experiment.Source}."))
        {
            Console.WriteLine($"\n{paragraph}");
        }

        Console.WriteLine("\nParameters, each given as --set NAME=VALUE:");
        foreach (var parameter in experiment.Parameters)
        {
            Console.WriteLine(
                $"\n  {parameter.Name}{(parameter.Unit is null ? "" : $" ({parameter.Unit})")}{(parameter.DefaultText is "" ? "" : $" = {parameter.DefaultText}")}"
            );
            Console.WriteLine($"      {parameter.Label}. {parameter.Help}");
            string?[] details =
            [
                parameter.Allowed is null ? null : $"Values: {parameter.Allowed}.",
                parameter.AppliesWhen is null ? null : $"Applies when {parameter.AppliesWhen}.",
            ];
            if (details.Any(detail => detail is not null))
            {
                Console.WriteLine($"      {string.Join(' ', details.OfType<string>())}");
            }
        }

        if (experiment.Parameters.OfType<DatasetParameter>().Any())
        {
            Console.WriteLine(
                $"\nA dataset is a file's path, or a synthetic sample: {string.Join(", ", SampleCatalogue.All.Select(sample => sample.Id))}."
            );
        }
    }
}
