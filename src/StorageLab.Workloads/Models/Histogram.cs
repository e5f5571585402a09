using StorageLab.Core.Statistics;

namespace StorageLab.Workloads.Models;

/// <summary>An empirical distribution of whole numbers: each value, and how often it was seen.</summary>
public sealed record Histogram(long[] Values, long[] Counts)
{
    private long[]? cumulative;

    public static Histogram Of(IEnumerable<KeyValuePair<long, long>> counts)
    {
        var sorted = counts.OrderBy(pair => pair.Key).ToList();
        return new Histogram([.. sorted.Select(pair => pair.Key)], [.. sorted.Select(pair => pair.Value)]);
    }

    public long Total() => Counts.Sum();

    public double Average(Func<long, double> function) =>
        Values.Zip(Counts, (value, count) => function(value) * count).Sum() / Total();

    public long Draw(RandomSource random)
    {
        cumulative ??= RunningTotals();
        var found = Array.BinarySearch(cumulative, (long)(random.NextDouble() * cumulative[^1]));
        return Values[found >= 0 ? found + 1 : ~found];
    }

    internal bool IsValid(long least, long most) =>
        Values.Length > 0
        && Values.Length == Counts.Length
        && Values.All(value => value >= least && value <= most)
        && Counts.All(count => count is > 0 and <= int.MaxValue);

    private long[] RunningTotals()
    {
        var total = 0L;
        return Array.ConvertAll(Counts, count => total += count);
    }
}
