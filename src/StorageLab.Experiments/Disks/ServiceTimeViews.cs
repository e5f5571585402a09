using StorageLab.Core.Results;
using StorageLab.Core.Statistics;

namespace StorageLab.Experiments.Disks;

/// <summary>What the reports of several experiments show of the requests that a simulated drive has served.</summary>
internal static class ServiceTimeViews
{
    public static readonly MetricDefinition MeanService = new("mean_service_ms", "Mean service time", "ms")
    {
        Headline = true,
    };
    public static readonly MetricDefinition MeanSeek = new("mean_seek_ms", "Of which seek", "ms");
    public static readonly MetricDefinition MeanRotation = new("mean_rotation_ms", "Of which rotation", "ms");
    public static readonly MetricDefinition MeanTransfer = new("mean_transfer_ms", "Of which transfer", "ms");
    public static readonly MetricDefinition MeanOverhead = new("mean_overhead_ms", "Of which commands and bus", "ms");

    /// <summary>Draws a cumulative distribution in percent, with more points towards its upper end.</summary>
    /// <param name="values">The distribution. A quantile of zero is left out, since a log axis cannot show it.</param>
    /// <param name="unit">The number by which each value is divided.</param>
    public static Series Cumulative(string name, StreamingDistribution values, double unit = 1)
    {
        var wholePercents = Enumerable.Range(0, 99).Select(step => step / 100.0);
        var lastPercentInTenths = Enumerable.Range(0, 11).Select(step => 0.99 + (step / 1000.0));
        double[] shares = [.. wholePercents, .. lastPercentInTenths];

        var quantiles = values.Quantiles(shares).Select(quantile => quantile > 0 ? quantile / unit : double.NaN);
        var percents = shares.Select(share => 100 * share);
        return Series.Create(name, SeriesStyle.Line, quantiles.Zip(percents));
    }
}
