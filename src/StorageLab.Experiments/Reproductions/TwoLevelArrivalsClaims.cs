using StorageLab.Core.Results;
using StorageLab.Experiments.Workloads;

namespace StorageLab.Experiments.Reproductions;

/// <summary>The claims of <see cref="Papers.TwoLevelArrivals"/>.</summary>
internal static class TwoLevelArrivalsClaims
{
    private const string TracesNotPublic = "The paper's traces are not public, and this is a synthetic sample.";

    private static readonly Setup PoissonConflicts = new("conflicts", "arrivals=poisson propagation_rates_per_s=1");
    private static readonly Setup SampleConflicts = new("conflicts");
    private static readonly Setup JohnsonFit = new("burst-model", "fit=johnson");

    public static IReadOnlyList<PaperClaim> All { get; } =
    [
        new(
            "Half the 95% interval at which a simulation stops, of its mean",
            Bound.AtMost,
            5,
            "%",
            PoissonConflicts,
            ReadHalfInterval
        )
        {
            Id = "conflicts-stopping-interval",
        },
        new(
            "A Poisson model's error in the time to conflict",
            Bound.AtLeast,
            30,
            "%",
            SampleConflicts,
            ReadPoissonError
        )
        {
            Id = "conflicts-poisson-error",
            IsComparable = false,
        },
        new(
            "Files whose two-level model is within 30%",
            Bound.About,
            72,
            "%",
            JohnsonFit,
            PaperClaim.ReadMetric(
                BurstModelMetrics.Within30Percent,
                $"The paper has 13 of 18. {TracesNotPublic} The paper's fit does far worse on public traces."
            )
        )
        {
            Id = "burst-model-files-within-30-percent",
            IsComparable = false,
        },
        new(
            "The median file's error under that model",
            Bound.AtMost,
            30,
            "%",
            JohnsonFit,
            PaperClaim.ReadMetric(BurstModelMetrics.MedianError, TracesNotPublic)
        )
        {
            Id = "burst-model-median-error",
            IsComparable = false,
        },
    ];

    private static (double? Value, string Why) ReadHalfInterval(Result result)
    {
        var time = result.Metrics[ConflictsMetrics.SimulatedTime.Name];
        var halfIntervalPercent = 50 * (time.High - time.Low) / time.Value;
        return (halfIntervalPercent, "It checks the paper's method, on Poisson updates, and no result of it.");
    }

    private static (double? Value, string Why) ReadPoissonError(Result result)
    {
        var poissonSeconds = result.Metrics[ConflictsMetrics.PoissonTime.Name].Value;
        var exactSeconds = result.Metrics[ConflictsMetrics.ExactTime.Name].Value;
        var errorPercent = 100 * ((poissonSeconds / exactSeconds) - 1);
        return (errorPercent, $"The paper calls the model poor, and accepts others within 30%. {TracesNotPublic}");
    }
}
