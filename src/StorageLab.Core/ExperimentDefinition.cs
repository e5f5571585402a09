using StorageLab.Core.Parameters;

namespace StorageLab.Core;

/// <summary>All that pages, the API and the command line know about an experiment.</summary>
public sealed record ExperimentDefinition
{
    public required string Id { get; init; }

    public required string Title { get; init; }

    /// <summary>The heading it stands under in the catalogue.</summary>
    public required string Topic { get; init; }

    /// <summary>The question it answers, in one sentence.</summary>
    public required string Summary { get; init; }

    /// <summary>Plain paragraphs: the model, and how to read the result.</summary>
    public required IReadOnlyList<string> Explanation { get; init; }

    /// <summary>The paper behind it.</summary>
    public required string Source { get; init; }

    /// <summary>In form order. A parameter stands after the one that its <see cref="Parameter.When"/> names.</summary>
    public required IReadOnlyList<Parameter> Parameters { get; init; }

    public IReadOnlyList<ExampleRun> Examples { get; init; } = [];

    /// <summary>The endings of the names of the metrics where a sweep looks for the highest value. For any other it looks for the lowest.</summary>
    public IReadOnlyList<string> HigherIsBetter { get; init; } = [];

    /// <summary>A reader's goal, min or max, overrides <see cref="HigherIsBetter"/>.</summary>
    public bool SeeksHighest(string metric, string? goal) => goal is "min" or "max" ? goal == "max" : HigherIsBetter.Any(ending => metric.EndsWith(ending, StringComparison.Ordinal));

    /// <summary>The first parameter that takes this kind of dataset. One of unknown kind is taken for a trace.</summary>
    public DatasetParameter? ParameterFor(string? kind) =>
        Parameters.OfType<DatasetParameter>().FirstOrDefault(parameter => parameter.Accepts == (kind ?? DatasetKinds.Trace));
}

/// <summary>A run that needs no input from the user.</summary>
public sealed record ExampleRun(string Title, string Description, IReadOnlyDictionary<string, string> Parameters);
