namespace StorageLab.Core.Sweeps;

/// <summary>A parameter that a sweep varies. A dataset stands under its name.</summary>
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

    /// <summary>The variant that has these values, given for every axis. An axis that does not apply to a variant makes no difference to it.</summary>
    public int? At(IReadOnlyDictionary<string, string> values) =>
        Variants
            .Index()
            .Where(variant => variant.Item.All(setting => values[setting.Key] == setting.Value))
            .Select(variant => (int?)variant.Index)
            .FirstOrDefault();

    public string Describe(int variant) =>
        string.Join(
            ", ",
            Variants[variant].Select(setting => $"{setting.Key}={setting.Value}").DefaultIfEmpty("the only variant")
        );
}
