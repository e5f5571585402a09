namespace StorageLab.Core.Parameters;

/// <summary>
/// A condition that holds when another parameter has a certain value or, if <see cref="Negated"/>, any other value.
/// </summary>
public sealed record Condition(string Parameter, string Value, bool Negated = false)
{
    /// <param name="values">The text of each parameter that applies.</param>
    public bool Holds(IReadOnlyDictionary<string, string> values)
    {
        if (!values.TryGetValue(Parameter, out var value))
        {
            return false;
        }

        return Negated ? value != Value : value == Value;
    }

    public override string ToString() => Negated ? $"{Parameter} is not {Value}" : $"{Parameter}={Value}";
}
