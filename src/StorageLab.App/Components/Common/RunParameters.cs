using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Runs.Model;

namespace StorageLab.App.Components.Common;

/// <summary>One parameter of a stored run, ready to show.</summary>
/// <param name="Declared">Null if this version no longer declares it.</param>
/// <param name="Name">The name in the API.</param>
/// <param name="Text">The value as it would be typed. For a dataset that is its id, so equal text means equal content.</param>
/// <param name="Input">The dataset, if the value is one.</param>
internal sealed record ShownParameter(Parameter? Declared, string Name, string Text, RunInput? Input)
{
    public string Label => Declared?.Label ?? Name;

    public string Value => Input?.Name ?? Display.WithUnit(Text, Declared?.Unit);

    public bool IsDefault => Text == Declared?.DefaultText;
}

internal static class RunParameters
{
    public static List<ShownParameter> Of(Run run, ExperimentDefinition? experiment) =>
        [
            .. ParameterText
                .FromAll(run.ReadParameters())
                .Select(pair => new ShownParameter(
                    experiment?.Parameters.FirstOrDefault(parameter => parameter.Name == pair.Key),
                    pair.Key,
                    pair.Value,
                    run.Inputs.Find(input => input.Parameter == pair.Key)
                )),
        ];

    /// <summary>What sets a run apart: its datasets, and the values that are not defaults.</summary>
    public static string Summary(Run run, ExperimentDefinition? experiment) =>
        string.Join(
            " · ",
            Of(run, experiment)
                .Where(parameter => parameter.Declared is DatasetParameter || !parameter.IsDefault)
                .Select(parameter =>
                    parameter.Declared is DatasetParameter ? parameter.Value : $"{parameter.Name}={parameter.Text}"
                )
                .DefaultIfEmpty("defaults")
        );
}
