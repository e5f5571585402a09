using StorageLab.Core.Text;

namespace StorageLab.Core.Parameters;

/// <summary>A parameter that takes a comma-separated list of numbers, each within limits.</summary>
public sealed partial record NumberListParameter(string Name, string Label, string Help) : Parameter(Name, Label, Help)
{
    public const int MaxValues = 200;

    public required IReadOnlyList<double> Default { get; init; }

    public required double Min { get; init; }

    public required double Max { get; init; }

    public override string Kind => "number_list";

    public override string Allowed => $"comma-separated, each {NumberText.Range(Min, Max)}";

    protected internal override object DefaultValue => Default;

    protected internal override object Parse(string text)
    {
        var items = text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        if (items.Length is 0 or > MaxValues)
        {
            throw new InputException($"The list has {items.Length} values: give 1 to {MaxValues}.");
        }

        return Array.ConvertAll(items, item => NumberParameter.Parse(item, Min, Max));
    }
}
