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
        int leastOf100
    )
    {
        // A miss takes the very longest gaps within bursts for pauses.
        var found = Enumerable
            .Range(0, 100)
            .Select(seed =>
                new Clustering(Planted.Bursts(new RandomSource(seed, "bursts"), bursts, meanSize), rule).Clusters
            )
            .ToList();
        Assert.InRange(found.Count(clusters => clusters == bursts), leastOf100, 100);
        Assert.InRange(found.Count(clusters => Math.Abs(clusters - bursts) <= 3), 97, 100);
    }

    [Fact]
    public void The_likelihood_rule_finds_bursts_whose_pauses_may_be_as_short_as_their_gaps() =>
        Assert.All(Enumerable.Range(0, 20), seed =>
            Assert.InRange(
                new Clustering(
                    Planted.Bursts(new RandomSource(seed, "close"), 2000, 8, 0),
                    StoppingRule.Likelihood
                ).Clusters,
                1980,
                2010
            )
        );

    [Theory]
    [InlineData(30)]
    [InlineData(1000)]
    public void About_one_Poisson_stream_in_a_hundred_is_rejected(int gaps)
    {
        var random = new RandomSource(1, "poisson");
        var rejected = Enumerable
            .Range(0, 2000)
            .Count(_ =>
                new Clustering(
                    [.. Enumerable.Range(0, gaps).Select(_ => random.NextExponential(3))],
                    StoppingRule.Likelihood
                ).Kind != ProcessKind.Poisson
            );
        Assert.InRange(rejected, 8, 36);
    }

    [Theory]
    [MemberData(nameof(Rules))]
    public void A_regular_process_is_one_cluster(StoppingRule rule)
    {
        var random = new RandomSource(1, "jitter");
        double[][] streams =
        [
            [.. Enumerable.Repeat(30.0, 200)],
            [.. Enumerable.Range(0, 200).Select(_ => 29.9 + (0.2 * random.NextDouble()))],
        ];
        Assert.All(streams, gaps =>
            Assert.Equal(
                (ProcessKind.Regular, 1),
                (new Clustering(gaps, rule).Kind, new Clustering(gaps, rule).Clusters)
            )
        );
    }

    [Theory]
    [MemberData(nameof(Rules))]
    public void Bursts_with_one_fixed_spacing_or_one_time_stamp_are_found(StoppingRule rule) =>
        Assert.All([0, 0.001], within =>
            Assert.Equal(
                51,
                new Clustering(
                    [.. Enumerable.Range(0, 250).Select(index => index % 5 == 2 ? 10 + (index / 100.0) : within)],
                    rule
                ).Clusters
            )
        );

    // The paper's algorithm as it is written: merge the closest pair of neighbouring clusters, again and again.
    [Fact]
    public void Sorting_the_gaps_gives_the_clusters_of_merging_step_by_step()
    {
        var gaps = Planted.Bursts(new RandomSource(1, "naive"), 30, 4);
        var clustering = new Clustering(gaps, StoppingRule.Likelihood);
        var time = 0.0;
        var clusters = gaps.Select(gap => time += gap).Prepend(0).Select(at => new List<double> { at }).ToList();
        for (var merge = 0; merge < clustering.IntraGaps; merge++)
        {
            var left = Enumerable
                .Range(0, clusters.Count - 1)
                .MinBy(index => clusters[index + 1][0] - clusters[index][^1]);
            Assert.Equal(clustering.Gaps[merge], clusters[left + 1][0] - clusters[left][^1], 9);
            clusters[left].AddRange(clusters[left + 1]);
            clusters.RemoveAt(left + 1);
        }

        Assert.Equal(clusters.Select(cluster => cluster.Count), Clustering.Sizes(gaps, clustering.CutSeconds));
    }

    [Fact]
    public void The_Lexis_ratio_is_variance_over_mean() =>
        Assert.Equal(4.0 / 3, GapStatistics.Of([1, 3, 5]).LexisRatio, 12);
}
