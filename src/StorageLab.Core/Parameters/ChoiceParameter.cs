namespace StorageLab.Core.Parameters;

/// <summary>A parameter that takes one of <see cref="Parameter.Choices"/>, in any letter case.</summary>
public sealed record ChoiceParameter(string Name, string Label, string Help) : Parameter(Name, Label, Help)
{
    public required string Default { get; init; }

    public override string Kind => "choice";

    public override string Allowed => string.Join(", ", Choices.Select(choice => choice.Value));

    protected internal override object DefaultValue => Default;

    protected internal override object Parse(string text) =>
        FindChoice(text)?.Value ?? throw new InputException($"{InputException.Quote(text)} is not one of {Allowed}.");
}
