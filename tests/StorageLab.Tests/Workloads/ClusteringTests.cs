using StorageLab.Core.Statistics;
using StorageLab.Workloads.Bursts;

namespace StorageLab.Tests.Workloads;

public sealed class ClusteringTests
{
    public static TheoryData<StoppingRule> Rules => [.. Enum.GetValues<StoppingRule>()];

    [Theory]
    [InlineData(StoppingRule.SecondDerivative, 10, 5, 75)]
    [InlineData(StoppingRule.SecondDerivative, 100, 8, 75)]
    [InlineData(StoppingRule.SecondDerivative, 10, 500, 75)]
    [InlineData(StoppingRule.Likelihood, 10, 5, 90)]
    [InlineData(StoppingRule.Likelihood, 100, 8, 90)]
    [InlineData(StoppingRule.Likelihood, 10, 500, 90)]
    public void Planted_bursts_are_found_exactly_most_of_the_time_and_nearly_so_otherwise(
        StoppingRule rule,
        int bursts,
        int meanSize,
        int minExactOf100
    )
    {
        var found = new List<int>();
        for (var seed = 0; seed < 100; seed++)
        {
            var gaps = Planted.Bursts(new RandomSource(seed, "bursts"), bursts, meanSize);
            found.Add(new Clustering(gaps, rule).Clusters);
        }

        // Where the count is wrong, the very longest gaps within bursts were taken for pauses.
        Assert.InRange(found.Count(clusters => clusters == bursts), minExactOf100, 100);
        Assert.InRange(found.Count(clusters => Math.Abs(clusters - bursts) <= 3), 97, 100);
    }

    [Fact]
    public void The_likelihood_rule_finds_bursts_whose_pauses_may_be_as_short_as_their_gaps()
    {
        Assert.All(Enumerable.Range(0, 20), seed =>
        {
            var gaps = Planted.Bursts(new RandomSource(seed, "close"), bursts: 2000, meanSize: 8, minPauseSeconds: 0);

            var clustering = new Clustering(gaps, StoppingRule.Likelihood);

            Assert.InRange(clustering.Clusters, 1980, 2010);
        });
    }

    [Theory]
    [InlineData(30)]
    [InlineData(1000)]
    public void About_one_Poisson_stream_in_a_hundred_is_rejected(int gaps)
    {
        var random = new RandomSource(1, "poisson");

        var rejected = 0;
        for (var trial = 0; trial < 2000; trial++)
        {
            var stream = Enumerable.Range(0, gaps).Select(_ => random.NextExponential(3)).ToArray();
            if (new Clustering(stream, StoppingRule.Likelihood).Kind != ProcessKind.Poisson)
            {
                rejected++;
            }
        }

        Assert.InRange(rejected, 8, 36);
    }

    [Theory]
    [MemberData(nameof(Rules))]
    public void A_regular_process_is_one_cluster(StoppingRule rule)
    {
        var random = new RandomSource(1, "jitter");
        var exact = Enumerable.Repeat(30.0, 200).ToArray();
        var jittered = Enumerable.Range(0, 200).Select(_ => 29.9 + (0.2 * random.NextDouble())).ToArray();

        Assert.All([exact, jittered], gaps =>
        {
            var clustering = new Clustering(gaps, rule);

            Assert.Equal(ProcessKind.Regular, clustering.Kind);
            Assert.Equal(1, clustering.Clusters);
        });
    }

    [Theory]
    [MemberData(nameof(Rules))]
    public void Bursts_with_one_fixed_spacing_or_one_time_stamp_are_found(StoppingRule rule)
    {
        Assert.All([0, 0.001], spacing =>
        {
            // Every fifth gap is a pause, and 50 pauses part 51 bursts.
            var gaps = Enumerable.Range(0, 250).Select(index => index % 5 == 2 ? 10 + (index / 100.0) : spacing);

            var clustering = new Clustering([.. gaps], rule);

            Assert.Equal(51, clustering.Clusters);
        });
    }

    // This follows the paper's algorithm as it is written, which merges the two closest clusters again and again.
    [Fact]
    public void Sorting_the_gaps_gives_the_clusters_of_merging_step_by_step()
    {
        var gaps = Planted.Bursts(new RandomSource(1, "naive"), bursts: 30, meanSize: 4);
        var clustering = new Clustering(gaps, StoppingRule.Likelihood);
        var clusters = PutEachEventInItsOwnCluster(gaps);

        for (var merge = 0; merge < clustering.IntraGaps; merge++)
        {
            var left = Enumerable.Range(0, clusters.Count - 1).MinBy(DistanceToNext);
            Assert.Equal(clustering.Gaps[merge], DistanceToNext(left), 9);
            clusters[left].AddRange(clusters[left + 1]);
            clusters.RemoveAt(left + 1);
        }

        Assert.Equal(clusters.Select(cluster => cluster.Count), Clustering.Sizes(gaps, clustering.CutSeconds));

        double DistanceToNext(int cluster) => clusters[cluster + 1][0] - clusters[cluster][^1];
    }

    [Fact]
    public void The_Lexis_ratio_is_variance_over_mean() =>
        Assert.Equal(4.0 / 3, GapStatistics.Of([1, 3, 5]).LexisRatio, 12);

    /// <summary>Returns the clusters in time order, each as a list of its events' times.</summary>
    private static List<List<double>> PutEachEventInItsOwnCluster(double[] gaps)
    {
        var time = 0.0;
        var clusters = new List<List<double>>();
        clusters.Add([time]);
        foreach (var gap in gaps)
        {
            time += gap;
            clusters.Add([time]);
        }

        return clusters;
    }
}
