using MathNet.Numerics.Statistics;

namespace StorageLab.Disks.Measuring;

/// <summary>
/// The steps that a <see cref="StepFit"/> found in the logarithms of a rate sweep, and the rules that reduce them to
/// those which are a drive's zones. A difference of levels is about the relative difference of the rates.
/// </summary>
/// <param name="fit">The fit that found the steps.</param>
/// <param name="steps">The steps, which this class changes in place.</param>
/// <param name="penalty">The penalty that each step paid in the fit.</param>
/// <param name="minDifference">Neighbours whose levels differ by less than this are one zone.</param>
internal sealed class Staircase(StepFit fit, List<Step> steps, double penalty, double minDifference)
{
    // A step is short if it has less than this share of all samples or, at an end, of its neighbour's.
    private const double ShortShare = 0.1;

    // A step is far from its neighbours if its level lies more than this outside both of theirs.
    private const double FarDifference = 0.1;

    // A joined step is fitted again unless it is more than this many times as long as its newest part.
    private const int MaxRefitRatio = 4;

    public IReadOnlyList<Step> Steps => steps;

    /// <summary>The number of steps that are higher than the one before.</summary>
    public int Rises => steps.Zip(steps.Skip(1)).Count(pair => pair.Second.Level > pair.First.Level);

    /// <summary>Whether the steps go up about as often as down.</summary>
    public bool IsErratic
    {
        get
        {
            var changes = steps.Count - 1;
            var falls = changes - Rises;
            return Math.Min(Rises, falls) >= Math.Max(2, changes / 4.0);
        }
    }

    /// <summary>Joins neighbours that differ by less than the minimum, or by less than the noise can tell.</summary>
    public void JoinAlikeSteps() => Join(AreAlike);

    /// <summary>
    /// Gives each short dip or peak to a neighbour, and returns them in order. Other work on the device, or its cache,
    /// causes these.
    /// </summary>
    public List<Step> RemoveDisturbances()
    {
        var disturbances = new List<Step>();
        for (var index = steps.Count - 1; index >= 0 && steps.Count > 1; index--)
        {
            var step = steps[index];
            var neighbourIndex = index == 0 ? 1 : index - 1;
            var neighbour = steps[neighbourIndex];
            var isAtEnd = index == 0 || index == steps.Count - 1;
            var isDisturbance = isAtEnd
                ? IsDisturbanceAtEnd(step, neighbour, isFirst: index == 0)
                : IsDisturbanceBetween(step, neighbour, steps[index + 1]);
            if (isDisturbance)
            {
                steps[neighbourIndex] = neighbour with
                {
                    First = Math.Min(step.First, neighbour.First),
                    End = Math.Max(step.End, neighbour.End),
                };
                steps.RemoveAt(index);
                disturbances.Insert(0, step);
            }
        }

        return disturbances;
    }

    /// <summary>Joins steps until they only fall. If they have no falling trend, it joins them all.</summary>
    public void KeepOnlyFallingTrend(IEnumerable<double> offsets)
    {
        // There is a trend if a falling line explains more than half of the levels' variance.
        var hasTrend = Correlation.Pearson(offsets, Step.ExpandLevels(steps)) < -Math.Sqrt(0.5);
        Join((step, next) => !hasTrend || next.Level > step.Level || AreAlike(step, next));
    }

    /// <summary>
    /// A fast start or a slow finish is what zones give, so it is a disturbance only if it is off by a factor of two.
    /// </summary>
    private static bool IsDisturbanceAtEnd(Step step, Step neighbour, bool isFirst)
    {
        var isShort = step.Count < ShortShare * neighbour.Count;
        var isFaster = step.Level > neighbour.Level;
        var fallsInwards = isFirst ? isFaster : !isFaster;
        var maxDifference = fallsInwards ? Math.Log(2) : FarDifference;
        return isShort && Math.Abs(step.Level - neighbour.Level) > maxDifference;
    }

    /// <summary>A short step is no zone if it lies far outside both neighbours, or if the rate comes back.</summary>
    private bool IsDisturbanceBetween(Step step, Step before, Step after)
    {
        var sampleCount = steps[^1].End;
        var isShort = step.Count < ShortShare * sampleCount;
        var aboveBoth = step.Level - Math.Max(before.Level, after.Level);
        var belowBoth = Math.Min(before.Level, after.Level) - step.Level;
        var outside = Math.Max(aboveBoth, belowBoth);
        var rateComesBack = outside > 0 && AreAlike(before, after) && step.Count < before.Count + after.Count;
        return isShort && (outside > FarDifference || rateComesBack);
    }

    private bool AreAlike(Step one, Step other)
    {
        var detectableDifference = fit.Noise * Math.Sqrt(penalty * ((1.0 / one.Count) + (1.0 / other.Count)));
        return Math.Abs(one.Level - other.Level) < Math.Max(minDifference, detectableDifference);
    }

    /// <summary>Joins each step in turn to those before it, for as long as it belongs with them.</summary>
    private void Join(Func<Step, Step, bool> belongTogether)
    {
        var joined = new List<Step>();
        foreach (var step in steps)
        {
            var merged = step;
            while (joined.Count > 0 && belongTogether(joined[^1], merged))
            {
                var previous = joined[^1];
                joined.RemoveAt(joined.Count - 1);
                var weight = (double)merged.Count / (merged.End - previous.First);
                merged = new Step(previous.First, merged.End, double.Lerp(previous.Level, merged.Level, weight));
            }

            var hasGrown = merged.Count > step.Count;
            if (hasGrown && merged.Count <= MaxRefitRatio * step.Count)
            {
                merged = fit.FitStep(merged.First, merged.End);
            }

            joined.Add(merged);
        }

        steps.Clear();
        steps.AddRange(joined);
    }
}
