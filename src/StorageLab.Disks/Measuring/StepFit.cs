using MathNet.Numerics.Statistics;

namespace StorageLab.Disks.Measuring;

/// <summary>
/// Fits a staircase to noisy values. Each value costs the square of its distance from its step, in standard deviations.
/// That distance is capped, so that outliers cannot dominate, and each step pays a penalty, so that noise is not taken
/// for a step. Dynamic programming finds the lowest total cost exactly, over a fine grid of levels.
/// </summary>
internal sealed class StepFit
{
    /// <summary>A value that is more than this many standard deviations from its step is an outlier.</summary>
    public const double OutlierSigmas = 3;

    /// <summary>The standard deviation of a normal distribution, divided by its median absolute value.</summary>
    public const double SigmaPerMedian = 1.4826;

    // A third of a normal distribution's absolute values lie below its standard deviation divided by this.
    private const double SigmaPerLowerThird = 2.3217;

    private const double OutlierCost = OutlierSigmas * OutlierSigmas;
    private const int MaxLevels = 2000;
    private const int LevelsPerSigma = 8;
    private const int MaxRounds = 6;
    private const int RefitRounds = 3;
    private const double ClearTrendCorrelation = 0.9;
    private const double MaxAutocorrelation = 0.95;

    // The fit is repeated only if the penalty, with the growth in the noise, falls short by more than this factor.
    private const double PenaltyTolerance = 1.2;

    private readonly double[] values;
    private readonly double[] levels;

    public StepFit(double[] values, double minNoise)
    {
        this.values = values;

        var (low, high) = FindLevelRange(values);
        var noiseFloor = Math.Max(minNoise, (high - low) / MaxLevels);
        Noise = Math.Max(noiseFloor, EstimateNoise(values));

        var levelCount = (int)Math.Min(MaxLevels, LevelsPerSigma * (high - low) / Noise) + 2;
        levels = new double[levelCount];
        for (var index = 0; index < levelCount; index++)
        {
            levels[index] = double.Lerp(low, high, (double)index / (levelCount - 1));
        }
    }

    /// <summary>The standard deviation of a value about its step. <see cref="Fit"/> may raise it.</summary>
    public double Noise { get; private set; }

    /// <summary>The distance from its step beyond which a value is an outlier.</summary>
    public double OutlierDistance => OutlierSigmas * Noise;

    /// <summary>
    /// Fits one step to a range of values. Its level is the mean of those that are not outliers, found by starting from
    /// the median.
    /// </summary>
    public Step FitStep(int first, int end)
    {
        var part = values[first..end];
        var level = part.Order().ElementAt(part.Length / 2);
        for (var round = 0; round < RefitRounds; round++)
        {
            level = part.Where(value => Math.Abs(value - level) <= OutlierDistance).Average();
        }

        return new Step(first, end, level);
    }

    /// <summary>
    /// Returns the staircase, and the penalty that each step paid. Noise that wanders would pass for steps, so the fit
    /// is repeated while the noise and the penalty grow to suit the scatter and the autocorrelation of the residuals.
    /// </summary>
    public (List<Step> Steps, double Penalty) Fit(Action<double>? progress)
    {
        // A step must cost more than an outlier, or in a short rate sweep each outlier would be a step of its own.
        var basePenalty = Math.Max(3 * Math.Log(values.Length), 1.5 * OutlierCost);
        var penalty = basePenalty;
        for (var round = 1; ; round++)
        {
            progress?.Invoke((round - 1.0) / MaxRounds);
            var steps = FindCheapestSteps(penalty);

            // Under a clear trend, the residuals are more of that trend, and no reason to distrust the steps.
            if (round == 1 && HasClearTrend(steps))
            {
                return (steps, penalty);
            }

            var noiseGrowth = Math.Max(1, MeasureScatter(steps) / Noise);
            Noise *= noiseGrowth;
            var autocorrelation = Math.Clamp(MeasureAutocorrelation(steps), 0, MaxAutocorrelation);
            var neededPenalty = basePenalty * (1 + autocorrelation) / (1 - autocorrelation);
            var hasSettled = neededPenalty * noiseGrowth * noiseGrowth <= PenaltyTolerance * penalty;
            if (hasSettled || round == MaxRounds)
            {
                return (steps, penalty);
            }

            penalty = Math.Max(penalty, neededPenalty);
        }
    }

    /// <summary>
    /// Returns the lowest and the highest level to try. A level is worth trying only if it is the median of three
    /// values in a row, or the value at an end.
    /// </summary>
    private static (double Low, double High) FindLevelRange(double[] values)
    {
        var candidates = new List<double>();
        for (var index = 0; index < values.Length; index++)
        {
            var window = values[Math.Max(0, index - 1)..Math.Min(values.Length, index + 2)];
            candidates.Add(window.Order().ElementAt(1));
        }

        candidates.Add(values[0]);
        candidates.Add(values[^1]);
        return (candidates.Min(), candidates.Max());
    }

    private static double EstimateNoise(double[] values)
    {
        // Few neighbours differ by a step or an outlier, so the median of their differences shows the noise alone. In a
        // coarse rate sweep many do, and then the lower third is used.
        var differences = values.Zip(values.Skip(1), (value, next) => Math.Abs(next - value)).ToList();
        var byMedian = SigmaPerMedian * differences.Median();
        var byLowerThird = SigmaPerLowerThird * differences.Quantile(1.0 / 3);
        var sigmaOfDifference = byMedian > 2 * byLowerThird ? byLowerThird : byMedian;
        return sigmaOfDifference / Math.Sqrt(2);
    }

    private bool HasClearTrend(List<Step> steps)
    {
        if (steps.Count <= 2)
        {
            return false;
        }

        var positions = Enumerable.Range(0, values.Length).Select(index => (double)index);
        return Math.Abs(Correlation.Pearson(positions, Step.ExpandLevels(steps))) > ClearTrendCorrelation;
    }

    /// <summary>Estimates the standard deviation of the residuals from their median.</summary>
    private double MeasureScatter(List<Step> steps)
    {
        var residuals = values.Zip(Step.ExpandLevels(steps), (value, level) => Math.Abs(value - level));
        return SigmaPerMedian * residuals.Median();
    }

    /// <summary>Returns the correlation of neighbouring residuals within steps, leaving out outliers.</summary>
    private double MeasureAutocorrelation(List<Step> steps)
    {
        var products = 0.0;
        var squares = double.Epsilon;
        foreach (var step in steps)
        {
            for (var index = step.First + 1; index < step.End; index++)
            {
                var previous = values[index - 1] - step.Level;
                var current = values[index] - step.Level;
                if (Math.Max(Math.Abs(previous), Math.Abs(current)) <= OutlierDistance)
                {
                    products += previous * current;
                    squares += ((previous * previous) + (current * current)) / 2;
                }
            }
        }

        // Residuals far below the assumed noise, as in rounded or exact data, tell nothing.
        var minSquares = values.Length * Noise * Noise / 4;
        return products / Math.Max(squares, minSquares);
    }

    private List<Step> FindCheapestSteps(double penalty)
    {
        var lastStepStarts = FindLastStepStarts(penalty);
        var steps = new List<Step>();
        var end = values.Length;
        while (end > 0)
        {
            var first = lastStepStarts[end - 1];
            steps.Add(FitStep(first, end));
            end = first;
        }

        steps.Reverse();
        return steps;
    }

    /// <summary>Returns, for each value, where the last step starts in the cheapest staircase up to it.</summary>
    private int[] FindLastStepStarts(double penalty)
    {
        // For each level, these hold the lowest cost of the values so far if the last step has that level, and the
        // index at which that step starts.
        var costs = new double[levels.Length];
        var starts = new int[levels.Length];

        var lastStepStarts = new int[values.Length];
        var minCost = 0.0;
        var inverseVariance = 1 / (Noise * Noise);
        for (var index = 0; index < values.Length; index++)
        {
            var newStepCost = minCost + penalty;
            var value = values[index];
            minCost = double.MaxValue;
            for (var level = 0; level < costs.Length; level++)
            {
                if (costs[level] > newStepCost)
                {
                    costs[level] = newStepCost;
                    starts[level] = index;
                }

                var residual = value - levels[level];
                costs[level] += double.MinNative(residual * residual * inverseVariance, OutlierCost);
                if (costs[level] < minCost)
                {
                    minCost = costs[level];
                    lastStepStarts[index] = starts[level];
                }
            }
        }

        return lastStepStarts;
    }
}
