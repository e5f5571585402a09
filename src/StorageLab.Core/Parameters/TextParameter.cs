namespace StorageLab.Core.Parameters;

/// <summary>A parameter that takes free text, and may be left out.</summary>
public sealed partial record TextParameter(string Name, string Label, string Help) : Parameter(Name, Label, Help)
{
    public const int MaxCharacters = 4096;

    public override string Kind => "text";

    protected internal override object? DefaultValue => null;

    protected internal override object Parse(string text)
    {
        if (text.Length > MaxCharacters)
        {
            throw new InputException($"The text is longer than {MaxCharacters} characters.");
        }

        return text;
    }
}
