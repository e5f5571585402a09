using System.Globalization;
using StorageLab.Core.Text;

namespace StorageLab.Core.Parameters;

/// <summary>A parameter that takes a finite number within limits.</summary>
public sealed record NumberParameter(string Name, string Label, string Help) : Parameter(Name, Label, Help)
{
    public double? Default { get; init; }

    public required double Min { get; init; }

    public required double Max { get; init; }

    public override string Kind => "number";

    public override string Allowed => NumberText.Range(Min, Max);

    protected internal override object? DefaultValue => Default;

    protected internal override object Parse(string text) => Parse(text, Min, Max);

    internal static double Parse(string text, double min, double max)
    {
        var isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value);
        if (!isNumber || !double.IsFinite(value))
        {
            var hint = text.Contains(',', StringComparison.Ordinal)
                ? " Write one number, with a decimal point and no separators."
                : "";
            throw new InputException($"{InputException.Quote(text)} is not a number.{hint}");
        }

        var isInRange = value >= min && value <= max;
        if (!isInRange)
        {
            var range = NumberText.Range(min, max);
            throw new InputException($"{InputException.Quote(text)} is out of range: use {range}.");
        }

        return value;
    }
}
