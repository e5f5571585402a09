using StorageLab.Core.Statistics;
using StorageLab.Workloads.Bursts;
using StorageLab.Workloads.Conflicts;
using StorageLab.Workloads.Laws;

namespace StorageLab.Workloads.Models;

/// <summary>
/// The paper's model (section 4): independent times between clusters, times within them, and sizes. The time between clusters runs from
/// the last event of one to the first of the next, so that clusters never overlap and conflicts have an exact solution.
/// </summary>
public sealed record TwoLevelModel(GapLaw Inter, GapLaw Intra, Histogram ClusterSizes) : GapModel
{
    public override string Describe() =>
        ClusterSizes.Values is [1] ? NameOf(Inter) : $"{NameOf(Inter)} between, {NameOf(Intra)} within";

    public override double MeanGapSeconds() => (Inter.Mean() + ((MeanSize() - 1) * Intra.Mean())) / MeanSize();

    public override double ConflictsPerUpdate(ReplicaSet replicas)
    {
        var between = Inter.Expect(replicas.ConflictProbability);
        var within = Intra.Expect(replicas.ConflictProbability);

        // Within a cluster c[k] = (1 - c[k-1]) within, which nears a limit by the factor -within each step. The first event follows the
        // last of the cluster before: first = (1 - last) between.
        var limit = within / (1 + within);
        var decay = ClusterSizes.Average(size => Math.Pow(-within, size - 1));
        var first = between * (1 - limit + (limit * decay)) / (1 + (between * decay));
        return limit + ((first - limit) * (1 + (within * decay)) / (1 + within) / MeanSize());
    }

    public override Func<double> Sampler(RandomSource random)
    {
        var left = ClusterSizes.Draw(random);
        return () =>
        {
            var endsCluster = --left == 0;
            left = endsCluster ? ClusterSizes.Draw(random) : left;
            return (endsCluster ? Inter : Intra).Quantile(random.NextDouble());
        };
    }

    /// <summary>A stream that is not bursty becomes clusters of one event, with one distribution for all its gaps.</summary>
    internal static TwoLevelModel Fit(ReadOnlySpan<double> gapsSeconds, Clustering clustering)
    {
        var gaps = clustering.Gaps;

        // The stream is taken as a cycle, which joins its last cluster to its first. There are then as many clusters as gaps between them.
        var sizes = Clustering.Sizes(gapsSeconds, clustering.CutSeconds);
        sizes[0] += sizes[^1] - 1;
        return new TwoLevelModel(
            clustering.Kind == ProcessKind.Poisson
                ? new ExponentialLaw(gaps.Total / gaps.Count)
                : JohnsonFit.Law(gaps.All[clustering.IntraGaps..], gaps.Total),
            clustering.IntraGaps == 0
                ? QuantileTable.Constant(0)
                : JohnsonFit.Law(gaps.All[..clustering.IntraGaps], gaps[clustering.IntraGaps]),
            Histogram.Of(
                sizes
                    .SkipLast(1)
                    .CountBy(size => (long)size)
                    .Select(pair => KeyValuePair.Create(pair.Key, (long)pair.Value))
            )
        );
    }

    internal override bool IsValid() => Inter.IsValid() && Intra.IsValid() && ClusterSizes.IsValid(1, int.MaxValue);

    private static string NameOf(GapLaw law) =>
        law switch
        {
            JohnsonLaw johnson => johnson.Curve.Family.ToString(),
            ExponentialLaw => "exponential",
            _ => "constant",
        };

    private double MeanSize() => ClusterSizes.Average(size => size);
}
