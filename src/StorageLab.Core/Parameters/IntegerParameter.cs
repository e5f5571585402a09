using System.Globalization;

namespace StorageLab.Core.Parameters;

/// <summary>A parameter that takes a whole number within limits.</summary>
public sealed record IntegerParameter(string Name, string Label, string Help) : Parameter(Name, Label, Help)
{
    /// <summary>The seed of every random experiment. Its limit keeps it exact in any JSON reader.</summary>
    public static IntegerParameter Seed { get; } =
        new("seed", "Seed", "The same seed gives the same result.")
        {
            Default = 1,
            Min = 0,
            Max = (1L << 53) - 1,
            Advanced = true,
        };

    public long? Default { get; init; }

    public required long Min { get; init; }

    public required long Max { get; init; }

    public override string Kind => "integer";

    public override string Allowed => string.Create(CultureInfo.InvariantCulture, $"{Min:N0} to {Max:N0}");

    protected internal override object? DefaultValue => Default;

    protected internal override object Parse(string text)
    {
        // Parsing as decimal accepts 1e6 and 5.0, and loses no digit of a large value.
        var isNumber = decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value);
        if (!isNumber || !decimal.IsInteger(value))
        {
            throw new InputException($"{InputException.Quote(text)} is not a whole number from {Allowed}.");
        }

        if (value < Min || value > Max)
        {
            throw new InputException($"{InputException.Quote(text)} is out of range: use {Allowed}.");
        }

        return (long)value;
    }
}
