using System.Text.Json;
using System.Text.Json.Nodes;

namespace StorageLab.Core.Parameters;

/// <summary>One input of an experiment. The form, the command line and the API all hand it text, so it is parsed in one place.</summary>
public abstract record Parameter(string Name, string Label, string Help)
{
    public string? Unit { get; init; }

    /// <summary>Folded away in the form.</summary>
    public bool Advanced { get; init; }

    /// <summary>For a parameter without a default: whether it must be given wherever it applies.</summary>
    public bool Required { get; init; }

    /// <summary>When the parameter applies; null for always.</summary>
    public Condition? When { get; init; }

    /// <summary>The name of an earlier parameter that, when it has a value, takes this one's place.</summary>
    public string? Unless { get; init; }

    /// <summary>When it applies, in words; null for always.</summary>
    public string? AppliesWhen =>
        Unless is null ? When?.ToString()
        : When is null ? $"{Unless} is not given"
        : $"{When} and {Unless} is not given";

    /// <summary>The type's name in the API.</summary>
    public abstract string Kind { get; }

    /// <summary>The allowed values in words, where they are limited.</summary>
    public virtual string? Allowed => null;

    /// <summary>The named values that it offers.</summary>
    public IReadOnlyList<Choice> Choices { get; init; } = [];

    public JsonNode? DefaultJson => JsonSerializer.SerializeToNode(DefaultValue);

    public string DefaultText => ParameterText.From(DefaultJson);

    protected internal abstract object? DefaultValue { get; }

    /// <param name="values">The text of each earlier parameter that applies.</param>
    public bool Applies(IReadOnlyDictionary<string, string> values) =>
        When?.Holds(values) != false && (Unless is null || string.IsNullOrWhiteSpace(values.GetValueOrDefault(Unless)));

    /// <summary>Parses text that is trimmed and not empty.</summary>
    /// <exception cref="InputException">The text is not an allowed value.</exception>
    protected internal abstract object Parse(string text);
}

public sealed record Choice(string Value, string Label, string? Description = null);
