namespace StorageLab.Core.Sweeps;

/// <summary>A parameter that a sweep varies. Among its values, a dataset appears by name, not by id.</summary>
public sealed record SweepAxis(
    string Name,
    string Label,
    string Unit,
    IReadOnlyList<string> Values,
    bool IsNumeric,
    bool IsLog
);

/// <summary>What a sweep varies. Each variant has its value on every axis that applies to it.</summary>
public sealed record SweepGrid(
    IReadOnlyList<SweepAxis> Axes,
    IReadOnlyList<IReadOnlyDictionary<string, string>> Variants,
    int Replications
)
{
    public SweepAxis? Axis(string? name) => Axes.FirstOrDefault(axis => axis.Name == name);

    /// <summary>
    /// Finds the variant that has these values, which must cover every axis. An axis that does not apply to a variant
    /// is not compared. Returns null if no variant matches.
    /// </summary>
    public int? At(IReadOnlyDictionary<string, string> values)
    {
        foreach (var (index, variant) in Variants.Index())
        {
            if (variant.All(setting => values[setting.Key] == setting.Value))
            {
                return index;
            }
        }

        return null;
    }

    public string Describe(int variant)
    {
        var settings = Variants[variant].Select(setting => $"{setting.Key}={setting.Value}");
        return string.Join(", ", settings.DefaultIfEmpty("the only variant"));
    }
}
