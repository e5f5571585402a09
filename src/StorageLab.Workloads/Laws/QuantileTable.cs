using StorageLab.Workloads.Bursts;

namespace StorageLab.Workloads.Laws;

/// <summary>
/// A few quantiles, and the mean of the gaps between each two. Between them the curve is a power that has this mean,
/// so the table's mean is the sample's exactly, however heavy the tail.
/// </summary>
/// <param name="Probabilities">Rising, from 0 to 1.</param>
/// <param name="QuantilesS">One for each probability.</param>
/// <param name="MeansS">One for each interval.</param>
public sealed record QuantileTable(double[] Probabilities, double[] QuantilesS, double[] MeansS) : GapLaw
{
    public static QuantileTable Constant(double seconds) => new([0, 1], [seconds, seconds], [seconds]);

    public override double Quantile(double probability)
    {
        var interval = 0;
        while (interval < MeansS.Length - 1 && probability >= Probabilities[interval + 1])
        {
            interval++;
        }

        var low = QuantilesS[interval];
        var high = QuantilesS[interval + 1];
        var mean = MeansS[interval];
        var place = (probability - Probabilities[interval]) / (Probabilities[interval + 1] - Probabilities[interval]);
        return mean <= low || mean >= high
            ? mean
            : low + ((high - low) * Math.Pow(place, (high - mean) / (mean - low)));
    }

    public override double Mean() =>
        MeansS.Select((mean, interval) => mean * (Probabilities[interval + 1] - Probabilities[interval])).Sum();

    /// <summary>A table of the gaps whose ranks run from <paramref name="start"/> up to <paramref name="end"/>.</summary>
    internal static QuantileTable Of(SortedGaps gaps, int start, int end, int mostIntervals)
    {
        var edges = gaps.Split([start, end], mostIntervals);

        // An inner quantile lies between two gaps, so that the table repeats none but the shortest and the longest.
        return new QuantileTable(
            [.. edges.Select(edge => (double)(edge - start) / (end - start))],
            [
                .. edges.Select(
                    (edge, index) =>
                        index == 0 ? gaps[edge]
                        : edge == end ? gaps[end - 1]
                        : Math.Clamp(Math.Sqrt(gaps[edge - 1] * gaps[edge]), gaps[edge - 1], gaps[edge])
                ),
            ],
            [.. edges.Zip(edges.Skip(1), gaps.Mean)]
        );
    }

    internal override bool IsValid() =>
        MeansS.Length is > 0 and <= 1000
        && Probabilities.Length == MeansS.Length + 1
        && QuantilesS.Length == Probabilities.Length
        && Probabilities is [0, .., 1]
        && Probabilities.Zip(Probabilities.Skip(1)).All(pair => pair.First < pair.Second)
        && QuantilesS.All(IsGap)
        && MeansS.Index().All(mean => mean.Item >= QuantilesS[mean.Index] && mean.Item <= QuantilesS[mean.Index + 1]);

    private protected override IEnumerable<double> SmoothPieces() => Probabilities;
}
