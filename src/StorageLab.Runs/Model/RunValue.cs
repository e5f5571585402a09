using System.Globalization;
using StorageLab.Core.Parameters;
using StorageLab.Core.Results;

namespace StorageLab.Runs.Model;

/// <summary>A run's parameter or metric, copied out of its JSON so that the database can filter and sort by it. A metric without a value has no row.</summary>
public sealed class RunValue
{
    public const string ParameterPrefix = "params.";
    public const string MetricPrefix = "metrics.";

    public long RunNumber { get; init; }

    /// <summary>The name, after one of the two prefixes.</summary>
    public required string Key { get; init; }

    public double? Number { get; init; }

    /// <summary>For a parameter that is no number. A dataset stands under its name.</summary>
    public string? Text { get; init; }

    public double? Low { get; init; }

    public double? High { get; init; }

    public string? Unit { get; init; }

    public static IEnumerable<RunValue> OfParameters(Run run) =>
        run.ReadParameters()
            .Select(pair =>
            {
                var text = run.Inputs.Find(input => input.Parameter == pair.Key)?.Name
                    ?? ParameterText.From(pair.Value);
                var number =
                    pair.Value?.GetValueKind() != System.Text.Json.JsonValueKind.String
                    && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var parsed)
                        ? parsed
                        : (double?)null;
                return new RunValue
                {
                    RunNumber = run.Number,
                    Key = ParameterPrefix + pair.Key,
                    Number = number,
                    Text = number is null ? text : null,
                };
            });

    public static IEnumerable<RunValue> OfMetrics(long runNumber, Result result) =>
        result
            .Metrics.Where(pair => pair.Value.Value is not null)
            .Select(pair => new RunValue
            {
                RunNumber = runNumber,
                Key = MetricPrefix + pair.Key,
                Number = pair.Value.Value,
                Low = pair.Value.Low,
                High = pair.Value.High,
                Unit = pair.Value.Unit,
            });
}
