using System.Numerics;
using System.Runtime.InteropServices;
using StorageLab.Traces;

namespace StorageLab.Workloads.Models;

/// <summary>Sums up a stream's offsets and sizes as its requests pass.</summary>
internal sealed class AccessTally
{
    private const int MaxSizes = 16;
    private const long MaxAlignment = 1 << 20;
    private const long MaxSizeUnit = 4096;

    private readonly Dictionary<long, long> sizes = [];
    private long low = long.MaxValue;
    private long high;
    private long offsetBits = MaxAlignment;
    private long nextOffset = -1;
    private long requests;
    private long sequential;

    public void Add(in TraceRecord record)
    {
        var offset = Math.Max(record.OffsetBytes, 0);
        CollectionsMarshal.GetValueRefOrAddDefault(sizes, record.SizeBytes, out _)++;
        (low, high) = (Math.Min(low, offset), Math.Max(high, offset));
        offsetBits |= offset;
        sequential += offset == nextOffset ? 1 : 0;
        nextOffset = offset + record.SizeBytes;
        requests++;
    }

    public AccessModel ToModel() =>
        new(
            Sizes(),
            low,
            high,
            1L << BitOperations.TrailingZeroCount(offsetBits),
            (double)sequential / Math.Max(1, requests - 1)
        );

    // The commonest sizes are kept. The rest are grouped by rank, and each group becomes its mean, in the unit that all sizes share.
    private Histogram Sizes()
    {
        if (sizes.Count <= MaxSizes)
        {
            return Histogram.Of(sizes);
        }

        var unit =
            1L << BitOperations.TrailingZeroCount(sizes.Keys.Aggregate(MaxSizeUnit, (bits, size) => bits | size));
        var ranked = sizes.OrderByDescending(size => size.Value).ThenBy(size => size.Key).ToList();
        var rest = ranked.Skip(MaxSizes / 2).OrderBy(size => size.Key).ToList();
        var groups = rest.Index()
            .GroupBy(size => size.Index * (MaxSizes / 2) / rest.Count, size => size.Item)
            .Select(group =>
                KeyValuePair.Create(
                    unit
                        * (long)
                            Math.Round(
                                group.Sum(size => (double)size.Key * size.Value) / group.Sum(size => size.Value) / unit
                            ),
                    group.Sum(size => size.Value)
                )
            );
        return Histogram.Of(
            ranked.Take(MaxSizes / 2).Concat(groups).AggregateBy(size => size.Key, 0L, (sum, size) => sum + size.Value)
        );
    }
}
