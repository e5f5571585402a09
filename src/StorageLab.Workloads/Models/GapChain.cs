using MathNet.Numerics.LinearAlgebra;
using StorageLab.Core.Statistics;
using StorageLab.Workloads.Bursts;
using StorageLab.Workloads.Conflicts;
using StorageLab.Workloads.Laws;

namespace StorageLab.Workloads.Models;

/// <summary>A state of a <see cref="GapChain"/>: the class of the gap just passed, and how often each state came next.</summary>
public sealed record ChainState(int Class, Histogram Next);

/// <summary>
/// The two-level model with memory. Gaps fall into a few classes by length, and each gap's class depends on that of the gap before and on how
/// far the burst has come. Real streams have bursts within bursts, which independent gaps miss. Transitions are counted around the
/// stream as a cycle, so each state is entered as often as it is left, and its count is its long-run weight.
/// </summary>
public sealed record GapChain(GapLaw[] Classes, ChainState[] States) : GapModel
{
    // Eight tables of four quantiles: 32 in all.
    private const int MaxClasses = 8;
    private const int MaxIntervals = 3;

    // So many gaps are summed up in each class, and in each interval, on average. A short stream thus gets a small model, not a copy.
    private const int GapsPerGroup = 4;

    // A burst's first, second and later gaps are told apart. Whether an update conflicts depends less on each gap further back.
    private const int MaxPosition = 3;

    public override string Describe() =>
        $"{Core.Text.NumberText.Count(States.Length, "state")}, {Classes.OfType<QuantileTable>().Sum(table => table.QuantilesS.Length)} quantiles";

    public override double MeanGapSeconds() =>
        States.Sum(state => state.Next.Total() * Classes[state.Class].Mean()) / States.Sum(state => state.Next.Total());

    public override double ConflictsPerUpdate(ReplicaSet replicas)
    {
        // With x[s] the conflicts among the arrivals in state s, x[s] = p[s] (arrivals in s - those that follow a conflict).
        var chance = Array.ConvertAll(Classes, law => law.Expect(replicas.ConflictProbability));
        var system = Matrix<double>.Build.DenseIdentity(States.Length);
        for (var from = 0; from < States.Length; from++)
        {
            var next = States[from].Next;
            var total = States[from].Next.Total();
            foreach (var (to, count) in next.Values.Zip(next.Counts))
            {
                system[(int)to, from] += chance[States[to].Class] * count / total;
            }
        }

        var conflicts = system.Solve(
            Vector<double>.Build.Dense(Array.ConvertAll(States, state => chance[state.Class] * state.Next.Total()))
        );
        return Math.Max(0, conflicts.Sum()) / States.Sum(state => state.Next.Total());
    }

    public override Func<double> Sampler(RandomSource random)
    {
        var weights = new Histogram(
            [.. Enumerable.Range(0, States.Length).Select(index => (long)index)],
            Array.ConvertAll(States, state => state.Next.Total())
        );
        var state = States[weights.Draw(random)];
        return () => Classes[(state = States[state.Next.Draw(random)]).Class].Quantile(random.NextDouble());
    }

    internal static GapChain Fit(ReadOnlySpan<double> gapsSeconds, Clustering clustering)
    {
        var gaps = clustering.Gaps;
        var edges = gaps.Split(
            clustering.IntraGaps > 0 ? [0, clustering.IntraGaps, gaps.Count] : [0, gaps.Count],
            Math.Clamp(gaps.Count / GapsPerGroup, 1, MaxClasses)
        );
        var longest = edges.Skip(1).Select(edge => gaps[edge - 1]).ToArray();
        var cut = clustering.CutSeconds ?? -1;

        // A state is coded as class and position. The last few gaps are passed first, since the stream is taken as a cycle.
        const int Positions = MaxPosition + 1;
        var counts = new long[longest.Length * Positions, longest.Length * Positions];
        var code = 0;
        var position = 0;
        for (var index = -Positions; index < gaps.Count; index++)
        {
            var gap = gapsSeconds[index >= 0 ? index : (index + (Positions * gaps.Count)) % gaps.Count];
            var gapClass = 0;
            while (gap > longest[gapClass])
            {
                gapClass++;
            }

            position = gap <= cut ? Math.Min(position + 1, MaxPosition) : 0;
            counts[code, (gapClass * Positions) + position] += index >= 0 ? 1 : 0;
            code = (gapClass * Positions) + position;
        }

        var all = Enumerable.Range(0, counts.GetLength(0)).ToList();
        var used = all.FindAll(from => all.Exists(to => counts[from, to] > 0));
        return new GapChain(
            [
                .. edges.Zip(edges.Skip(1), (start, end) =>
                    QuantileTable.Of(gaps, start, end, Math.Clamp((end - start) / GapsPerGroup, 1, MaxIntervals))
                ),
            ],
            [
                .. used.Select(from => new ChainState(
                    from / Positions,
                    Histogram.Of(
                        used.Index()
                            .Where(to => counts[from, to.Item] > 0)
                            .Select(to => KeyValuePair.Create((long)to.Index, counts[from, to.Item]))
                    )
                )),
            ]
        );
    }

    internal override bool IsValid() =>
        States.Length is > 0 and <= 200
        && Classes.All(law => law?.IsValid() == true)
        && States.All(state =>
            state is not null
            && state.Class >= 0
            && state.Class < Classes.Length
            && state.Next.IsValid(0, States.Length - 1)
        )
        && States
            .SelectMany(state => state.Next.Values.Zip(state.Next.Counts))
            .AggregateBy(move => move.First, 0L, (sum, move) => sum + move.Second)
            .Count(entered => entered.Value == States[entered.Key].Next.Total()) == States.Length;
}
