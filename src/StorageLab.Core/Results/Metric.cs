using System.Text.Json.Serialization;

namespace StorageLab.Core.Results;

/// <summary>
/// One number with its unit, which is empty for a count or a ratio. The value is null where it is not finite.
/// </summary>
public sealed record Metric(string Label, double? Value, string Unit)
{
    /// <summary>The lower end of the 95% confidence interval.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Low { get; init; }

    /// <summary>The upper end of the 95% confidence interval.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? High { get; init; }

    /// <summary>
    /// Whether the run's page shows the metric large. The first headline also appears in the run list.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Headline { get; init; }
}
