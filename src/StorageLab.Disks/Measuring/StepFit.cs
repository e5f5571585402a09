using MathNet.Numerics.Statistics;

namespace StorageLab.Disks.Measuring;

/// <summary>Values from <paramref name="First"/> up to, but not including, <paramref name="End"/>, which share a level.</summary>
internal readonly record struct Step(int First, int End, double Level)
{
    public int Count => End - First;
}

/// <summary>
/// The best staircase through noisy values. A value costs its squared distance from its step, in standard deviations, but never more than an outlier does; each step costs a penalty.
/// The least total is found exactly, over a fine grid of levels.
/// </summary>
internal sealed class StepFit
{
    /// <summary>In standard deviations. A value farther from its step is an outlier.</summary>
    public const double Reach = 3;

    private const int MaxLevels = 2000;
    private const double ClearTrend = 0.9;

    // The standard deviation of a normal law over the median of its absolute values, and over their lower third.
    private const double SigmaPerMad = 1.4826;
    private const double SigmaPerThird = 2.3217;

    private readonly double[] values;
    private readonly double[] levels;

    public StepFit(double[] values, double leastNoise)
    {
        this.values = values;

        // A level is worth trying only where three values in a row come near it, or at an end.
        var medians = values
            .Select(
                (_, index) => values[Math.Max(0, index - 1)..Math.Min(values.Length, index + 2)].Order().ElementAt(1)
            )
            .Append(values[0])
            .Append(values[^1])
            .ToList();
        var low = medians.Min();
        var high = medians.Max();

        // Few neighbours differ by a step or an outlier, so the median of their differences shows the noise alone. In a coarse sweep many do, and the lower third is used.
        var differences = values.Zip(values.Skip(1), (one, next) => Math.Abs(next - one)).ToList();
        var byMedian = SigmaPerMad * differences.Median();
        var byThird = SigmaPerThird * differences.Quantile(1.0 / 3);
        Noise = Math.Max(
            Math.Max(leastNoise, (high - low) / MaxLevels),
            (byMedian > 2 * byThird ? byThird : byMedian) / Math.Sqrt(2)
        );
        var count = (int)Math.Min(MaxLevels, 8 * (high - low) / Noise) + 2;
        levels = [.. Enumerable.Range(0, count).Select(level => double.Lerp(low, high, (double)level / (count - 1)))];
    }

    public double Noise { get; private set; }

    /// <summary>The mean of the values within reach of it, found from the median.</summary>
    public Step Refit(int first, int end)
    {
        var part = values[first..end];
        var level = part.Order().ElementAt(part.Length / 2);
        for (var round = 0; round < 3; round++)
        {
            level = part.Where(value => Math.Abs(value - level) <= Reach * Noise).Average();
        }

        return new Step(first, end, level);
    }

    /// <summary>Noise that wanders would pass for steps, so the noise and the penalty grow to suit the residuals' scatter and the correlation of neighbours.</summary>
    public (List<Step> Steps, double Penalty) Fit(Action<double> progress)
    {
        const int MaxRounds = 6;

        // Above an outlier's cost, or each would be a step of its own in a short sweep.
        var basic = Math.Max(3 * Math.Log(values.Length), 1.5 * Reach * Reach);
        for (var (round, penalty) = (1, basic); ; round++)
        {
            progress((round - 1.0) / MaxRounds);
            var steps = Best(penalty);

            // Under a clear trend, what the steps leave is more of that trend, and no reason to distrust them.
            if (
                round == 1
                && steps.Count > 2
                && Math.Abs(
                    MathNet.Numerics.Statistics.Correlation.Pearson(
                        values.Select((_, index) => (double)index),
                        steps.SelectMany(step => Enumerable.Repeat(step.Level, step.Count))
                    )
                ) > ClearTrend
            )
            {
                return (steps, penalty);
            }

            var scatter =
                SigmaPerMad
                * steps
                    .SelectMany(step => values[step.First..step.End], (step, value) => Math.Abs(value - step.Level))
                    .Median();
            var growth = Math.Max(1, scatter / Noise);
            Noise *= growth;
            var correlation = Math.Clamp(Correlation(steps), 0, 0.95);
            var needed = basic * (1 + correlation) / (1 - correlation);
            if (needed * growth * growth <= 1.2 * penalty || round == MaxRounds)
            {
                return (steps, penalty);
            }

            penalty = Math.Max(penalty, needed);
        }
    }

    private double Correlation(List<Step> steps)
    {
        var products = 0.0;
        var squares = double.Epsilon;
        foreach (var step in steps)
        {
            for (var index = step.First + 1; index < step.End; index++)
            {
                var one = values[index - 1] - step.Level;
                var next = values[index] - step.Level;
                if (Math.Max(Math.Abs(one), Math.Abs(next)) <= Reach * Noise)
                {
                    products = products + (one * next);
                    squares = squares + (((one * one) + (next * next)) / 2);
                }
            }
        }

        // Residuals far below the assumed noise, as in rounded or exact data, tell nothing.
        return products / Math.Max(squares, values.Length * Noise * Noise / 4);
    }

    private List<Step> Best(double penalty)
    {
        // For each level, the least cost of the values so far if the last step has that level, and where that step starts.
        var costs = new double[levels.Length];
        var starts = new int[levels.Length];
        var bestStarts = new int[values.Length];
        var best = 0.0;
        var weight = 1 / (Noise * Noise);
        for (var index = 0; index < values.Length; index++)
        {
            var fresh = best + penalty;
            var value = values[index];
            best = double.MaxValue;
            for (var level = 0; level < costs.Length; level++)
            {
                if (costs[level] > fresh)
                {
                    (costs[level], starts[level]) = (fresh, index);
                }

                costs[level] += double.MinNative(
                    (value - levels[level]) * (value - levels[level]) * weight,
                    Reach * Reach
                );
                if (costs[level] < best)
                {
                    (best, bestStarts[index]) = (costs[level], starts[level]);
                }
            }
        }

        var steps = new List<Step>();
        for (var end = values.Length; end > 0; end = bestStarts[end - 1])
        {
            steps.Add(Refit(bestStarts[end - 1], end));
        }

        steps.Reverse();
        return steps;
    }
}
