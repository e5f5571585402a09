using MathNet.Numerics.Statistics;

namespace StorageLab.Workloads.Bursts;

/// <summary>The summary of a stream's gaps that Ware, Page and Nelson give in their Table 1.</summary>
public sealed record GapStatistics(double Mean, double StandardDeviation, double Median, double Skewness, long Count)
{
    public double CoefficientOfVariation => StandardDeviation / Mean;

    public double LexisRatio => StandardDeviation * StandardDeviation / Mean;

    public static GapStatistics Of(double[] gaps)
    {
        var moments = new RunningStatistics(gaps);
        return new GapStatistics(
            moments.Mean,
            moments.StandardDeviation,
            gaps.Median(),
            moments.Skewness,
            moments.Count
        );
    }
}
