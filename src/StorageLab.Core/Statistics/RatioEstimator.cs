namespace StorageLab.Core.Statistics;

/// <summary>Estimates sum(y) / sum(x) from independent batches, with the delta method's Student-t interval.</summary>
public sealed class RatioEstimator
{
    // Welford's running means and centred sums keep their digits over millions of batches.
    private double meanX;
    private double meanY;
    private double sumXX;
    private double sumXY;
    private double sumYY;

    public long Batches { get; private set; }

    public void Add(double y, double x)
    {
        Batches++;
        var dx = x - meanX;
        var dy = y - meanY;
        meanX += dx / Batches;
        meanY += dy / Batches;
        sumXX += dx * (x - meanX);
        sumXY += dx * (y - meanY);
        sumYY += dy * (y - meanY);
    }

    /// <summary>Returns the ratio and its interval. It needs two batches or more.</summary>
    public Estimate Estimate()
    {
        var ratio = meanY / meanX;

        // The sum of (y - ratio * x)² over the batches is expanded here, so rounding could take it below zero.
        var squaredResiduals = Math.Max(0, sumYY - (2 * ratio * sumXY) + (ratio * ratio * sumXX));
        var variance = squaredResiduals / (Batches - 1);
        var quantile = Statistics.Estimate.StudentQuantile(Batches - 1, Statistics.Estimate.UpperTail);
        var halfWidth = quantile * Math.Sqrt(variance / Batches) / meanX;
        return new Estimate(ratio, ratio - halfWidth, ratio + halfWidth);
    }
}
