using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace StorageLab.Disks.Measuring;

/// <summary>A stretch of a device that has one transfer rate.</summary>
/// <param name="StartBytes">
/// The offset of its first sample. The true boundary lies between that and the sample before.
/// </param>
/// <param name="EndBytes">The start of the next zone.</param>
/// <param name="Rate">Its transfer rate, in MB/s.</param>
/// <param name="Samples">The number of its samples, including outliers.</param>
public sealed record FittedZone(double StartBytes, double EndBytes, double Rate, int Samples);

/// <summary>Finds the zones of a drive in a measured rate sweep.</summary>
/// <remarks>
/// A drive's rate is constant within a zone and falls from zone to zone (Van Meter, sections 2 and 3). The paper reads
/// the zones from the drive's address translation, and this class infers them from rates alone. It fits a staircase
/// with <see cref="StepFit"/>, and then removes the steps that are not zones with <see cref="Staircase"/>. The fit
/// works on logarithms, since noise and steps are both shares of the rate.
/// </remarks>
public sealed class FittedZones
{
    private readonly Staircase staircase;
    private readonly IReadOnlyList<RateSample> samples;
    private readonly double[] logRates;

    /// <param name="leastStep">Neighbouring zones whose rates differ by less than this share are one zone.</param>
    /// <param name="progress">Receives the share of the work that is done.</param>
    public FittedZones(RateSweep sweep, double leastStep, Action<double>? progress = null)
    {
        samples = sweep.Samples;
        logRates = [.. samples.Select(sample => Math.Log(sample.Rate))];
        var fit = new StepFit(logRates, minNoise: Math.Clamp(leastStep / 8, 1e-5, 1e-3));
        var (steps, penalty) = fit.Fit(progress);
        Noise = fit.Noise;

        staircase = new Staircase(fit, steps, penalty, leastStep);
        staircase.JoinAlikeSteps();
        var disturbances = staircase.RemoveDisturbances();
        staircase.JoinAlikeSteps();

        // Zones get slower inwards, so steps that go both ways are noise, or heads of different density.
        IsErratic = staircase.IsErratic;
        if (IsErratic)
        {
            staircase.KeepOnlyFallingTrend(samples.Select(sample => sample.OffsetBytes));
        }

        Zones = [.. staircase.Steps.Select(step => ToZone(step, FindEndBytes(step, sweep)))];
        Disturbances = [.. disturbances.Select(step => ToZone(step, samples[step.End - 1].OffsetBytes))];
        (Inliers, Outliers) = SeparateOutliers();
        ConstantRate = Inliers.Average(sample => sample.Rate);
        Line = FitLine();
    }

    public IReadOnlyList<FittedZone> Zones { get; }

    /// <summary>Short runs of samples at another rate, which were not taken for zones.</summary>
    public IReadOnlyList<FittedZone> Disturbances { get; }

    public IReadOnlyList<RateSample> Inliers { get; }

    public IReadOnlyList<RateSample> Outliers { get; }

    /// <summary>The standard deviation of a sample, as a share of its rate.</summary>
    public double Noise { get; }

    /// <summary>Whether the rate went up about as often as down, so that rises were taken for noise.</summary>
    public bool IsErratic { get; }

    /// <summary>The number of zones that are faster than the one before.</summary>
    public int Rises => staircase.Rises;

    /// <summary>The mean rate of the inliers.</summary>
    public double ConstantRate { get; }

    /// <summary>The least-squares line through the inliers.</summary>
    public (double AtZero, double PerByte) Line { get; }

    /// <summary>
    /// The slope within zones divided by the slope across them. It is near 0 for true steps, and near 1 where a smooth
    /// fall has been cut into steps.
    /// </summary>
    public double Smoothness
    {
        get
        {
            var steps = staircase.Steps;
            if (steps.Count < 3)
            {
                return 0;
            }

            var slopeAcrossZones = (steps[^1].Level - steps[0].Level) / samples.Count;
            return MeasureSlopeWithinZones() / slopeAcrossZones;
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
            if (Zones[middle].EndBytes <= offsetBytes)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        return Zones[low].Rate;
    }

    /// <summary>
    /// Returns the root mean square of a model's errors, each as a share of the measured rate. Outliers are left out.
    /// </summary>
    public double Error(Func<double, double> rateAtOffset) =>
        Inliers.Select(sample => (rateAtOffset(sample.OffsetBytes) / sample.Rate) - 1).RootMeanSquare();

    private double FindEndBytes(Step step, RateSweep rateSweep) =>
        step.End < samples.Count ? samples[step.End].OffsetBytes : rateSweep.EndBytes;

    private FittedZone ToZone(Step step, double endBytes) =>
        new(samples[step.First].OffsetBytes, endBytes, Math.Exp(step.Level), step.Count);

    private (IReadOnlyList<RateSample> Inliers, IReadOnlyList<RateSample> Outliers) SeparateOutliers()
    {
        var levels = Step.ExpandLevels(staircase.Steps);
        var residuals = logRates.Zip(levels, (logRate, level) => Math.Abs(logRate - level)).ToList();

        // After steps have been joined, the samples may scatter more widely than the fit knew.
        var sigma = Math.Max(Noise, StepFit.SigmaPerMedian * residuals.Median());
        var maxResidual = (StepFit.OutlierSigmas + 1) * sigma;
        var inliers = samples.Where((_, index) => residuals[index] <= maxResidual);
        var outliers = samples.Where((_, index) => residuals[index] > maxResidual);
        return ([.. inliers], [.. outliers]);
    }

    private (double AtZero, double PerByte) FitLine()
    {
        if (Inliers.Count < 2)
        {
            return (ConstantRate, 0);
        }

        var offsets = Inliers.Select(sample => sample.OffsetBytes).ToArray();
        var rates = Inliers.Select(sample => sample.Rate).ToArray();
        return Fit.Line(offsets, rates);
    }

    /// <summary>Returns the least-squares slope, per sample, that the residuals of all zones have in common.</summary>
    private double MeasureSlopeWithinZones()
    {
        var maxResidual = StepFit.OutlierSigmas * Noise;
        var products = 0.0;
        var squares = double.Epsilon;
        foreach (var step in staircase.Steps)
        {
            var middle = (step.First + step.End - 1) / 2.0;
            for (var index = step.First; index < step.End; index++)
            {
                var position = index - middle;
                var residual = Math.Clamp(logRates[index] - step.Level, -maxResidual, maxResidual);
                products += position * residual;
                squares += position * position;
            }
        }

        return products / squares;
    }
}
