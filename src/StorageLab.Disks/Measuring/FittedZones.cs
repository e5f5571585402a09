using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace StorageLab.Disks.Measuring;

/// <param name="StartBytes">The offset of its first sample. The true boundary lies between that and the sample before.</param>
/// <param name="EndBytes">The start of the next zone.</param>
/// <param name="Rate">In MB/s.</param>
/// <param name="Samples">With its outliers.</param>
public sealed record FittedZone(double StartBytes, double EndBytes, double Rate, int Samples);

/// <summary>The zones behind a measured sweep. The fit works on logarithms, since noise and steps are both shares of the rate.</summary>
public sealed class FittedZones
{
    private readonly StepFit fit;
    private readonly List<Step> steps;
    private readonly IReadOnlyList<RateSample> samples;
    private readonly double[] logs;
    private readonly List<FittedZone> disturbances = [];

    /// <param name="sweep">The measurements.</param>
    /// <param name="leastStep">Neighbouring zones whose rates differ by less than this share are one zone.</param>
    /// <param name="progress">Called with the share done.</param>
    public FittedZones(RateSweep sweep, double leastStep, Action<double>? progress = null)
    {
        samples = sweep.Samples;
        logs = [.. samples.Select(sample => Math.Log(sample.Rate))];
        fit = new StepFit(logs, Math.Clamp(leastStep / 8, 1e-5, 1e-3));
        (steps, var penalty) = fit.Fit(progress ?? (_ => { }));
        bool AreAlike(Step one, Step other) =>
            Math.Abs(one.Level - other.Level)
            < Math.Max(leastStep, fit.Noise * Math.Sqrt(penalty * ((1.0 / one.Count) + (1.0 / other.Count))));
        Join(AreAlike);
        DropDisturbances(AreAlike);

        // Zones get slower inwards. Steps that go both ways are noise, or heads of different density; only a falling trend in them is kept.
        var rises = Rises;
        if (Math.Min(rises, steps.Count - 1 - rises) >= Math.Max(2, (steps.Count - 1) / 4.0))
        {
            IsErratic = true;
            var hasTrend =
                Correlation.Pearson(samples.Select(sample => sample.OffsetBytes), Levels()) < -Math.Sqrt(0.5);
            Join((one, next) => !hasTrend || next.Level > one.Level || AreAlike(one, next));
        }

        Zones =
        [
            .. steps.Select(step => new FittedZone(
                samples[step.First].OffsetBytes,
                step.End < samples.Count ? samples[step.End].OffsetBytes : sweep.EndBytes,
                Math.Exp(step.Level),
                step.Count
            )),
        ];

        // After steps have been joined, the samples may scatter more widely than the fit knew.
        var misses = logs.Zip(Levels(), (log, level) => Math.Abs(log - level)).ToList();
        var reach = (StepFit.Reach + 1) * Math.Max(fit.Noise, 1.4826 * misses.Median());
        Inliers = [.. samples.Where((_, index) => misses[index] <= reach)];
        Outliers = [.. samples.Where((_, index) => misses[index] > reach)];
        ConstantRate = Inliers.Average(sample => sample.Rate);
        Line =
            Inliers.Count < 2
                ? (ConstantRate, 0)
                : Fit.Line(
                    [.. Inliers.Select(sample => sample.OffsetBytes)],
                    [.. Inliers.Select(sample => sample.Rate)]
                );
    }

    public IReadOnlyList<FittedZone> Zones { get; }

    /// <summary>Short runs of samples at another rate, which were not taken for zones.</summary>
    public IReadOnlyList<FittedZone> Disturbances => disturbances;

    public IReadOnlyList<RateSample> Inliers { get; }

    public IReadOnlyList<RateSample> Outliers { get; }

    /// <summary>The standard deviation of a sample, as a share of its rate.</summary>
    public double Noise => fit.Noise;

    /// <summary>Whether the rate went up about as often as down, so that rises were taken for noise.</summary>
    public bool IsErratic { get; }

    /// <summary>The zones that are faster than the one before.</summary>
    public int Rises => steps.Zip(steps.Skip(1)).Count(pair => pair.Second.Level > pair.First.Level);

    public double ConstantRate { get; }

    /// <summary>By least squares.</summary>
    public (double AtZero, double PerByte) Line { get; }

    /// <summary>The slope within zones over the slope across them: near 0 for true steps, and near 1 where a smooth fall has been cut into steps.</summary>
    public double Smoothness
    {
        get
        {
            var products = 0.0;
            var squares = double.Epsilon;
            foreach (var step in steps)
            {
                for (var index = step.First; index < step.End; index++)
                {
                    var x = index - ((step.First + step.End - 1) / 2.0);
                    var y = Math.Clamp(logs[index] - step.Level, -StepFit.Reach * Noise, StepFit.Reach * Noise);
                    products = products + (x * y);
                    squares = squares + (x * x);
                }
            }

            return steps.Count < 3 ? 0 : products / squares / ((steps[^1].Level - steps[0].Level) / samples.Count);
        }
    }

    public double LinearRate(double offsetBytes) => Line.AtZero + (Line.PerByte * offsetBytes);

    public double ZonedRate(double offsetBytes)
    {
        var low = 0;
        var high = Zones.Count - 1;
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = Zones[middle].EndBytes <= offsetBytes ? (middle + 1, high) : (low, middle);
        }

        return Zones[low].Rate;
    }

    /// <summary>The root mean square of a model's errors, each as a share of the measured rate. Outliers are left out.</summary>
    public double Error(Func<double, double> rateAtOffset) =>
        Inliers.Select(sample => (rateAtOffset(sample.OffsetBytes) / sample.Rate) - 1).RootMeanSquare();

    private IEnumerable<double> Levels() => steps.SelectMany(step => Enumerable.Repeat(step.Level, step.Count));

    // A new step is joined to those before it for as long as it belongs with them.
    private void Join(Func<Step, Step, bool> belongTogether)
    {
        var joined = new List<Step>();
        foreach (var step in steps)
        {
            var last = step;
            var isJoined = false;
            for (; joined.Count > 0 && belongTogether(joined[^1], last); joined.RemoveAt(joined.Count - 1))
            {
                last = new Step(
                    joined[^1].First,
                    last.End,
                    double.Lerp(joined[^1].Level, last.Level, (double)last.Count / (last.End - joined[^1].First))
                );
                isJoined = true;
            }

            joined.Add(isJoined && last.Count <= 4 * step.Count ? fit.Refit(last.First, last.End) : last);
        }

        steps.Clear();
        steps.AddRange(joined);
    }

    // Other work on the device, or its cache, makes a short dip or peak. It is no zone if the rate comes back, or if it lies far outside both neighbours.
    // At an end, a fast start or a slow finish is what zones give, and goes only if it is off by a factor of two.
    private void DropDisturbances(Func<Step, Step, bool> areAlike)
    {
        const double Far = 0.1;
        const double Short = 0.1;
        for (var index = steps.Count - 1; index >= 0 && steps.Count > 1; index = Math.Min(index, steps.Count) - 1)
        {
            var step = steps[index];
            var before = steps[index == 0 ? 1 : index - 1];
            var after = steps[index == steps.Count - 1 ? index - 1 : index + 1];
            var outside = Math.Max(
                step.Level - Math.Max(before.Level, after.Level),
                Math.Min(before.Level, after.Level) - step.Level
            );
            var isDisturbance =
                before != after
                    ? step.Count < Short * samples.Count
                        && (
                            outside > Far
                            || (outside > 0 && areAlike(before, after) && step.Count < before.Count + after.Count)
                        )
                    : step.Count < Short * before.Count
                        && outside > (index == 0 == step.Level > before.Level ? Math.Log(2) : Far);
            if (isDisturbance)
            {
                var host = index == 0 ? 1 : index - 1;
                steps[host] = steps[host] with
                {
                    First = Math.Min(step.First, steps[host].First),
                    End = Math.Max(step.End, steps[host].End),
                };
                steps.RemoveAt(index);
                disturbances.Insert(
                    0,
                    new FittedZone(
                        samples[step.First].OffsetBytes,
                        samples[step.End - 1].OffsetBytes,
                        Math.Exp(step.Level),
                        step.Count
                    )
                );
            }
        }

        Join(areAlike);
    }
}
