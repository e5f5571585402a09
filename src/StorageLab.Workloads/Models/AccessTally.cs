using System.Numerics;
using System.Runtime.InteropServices;
using StorageLab.Traces;

namespace StorageLab.Workloads.Models;

/// <summary>Builds a stream's <see cref="AccessModel"/> from its requests, one at a time.</summary>
internal sealed class AccessTally
{
    private const int MaxSizes = 16;
    private const int ExactSizes = MaxSizes / 2;
    private const int SizeGroups = MaxSizes - ExactSizes;
    private const long MaxAlignmentBytes = 1 << 20;
    private const long MaxSizeUnitBytes = 4096;

    private readonly Dictionary<long, long> requestsBySize = [];
    private long minOffset = long.MaxValue;
    private long maxOffset;

    // All offsets are ORed together, so the lowest set bit is the alignment that they share.
    private long offsetBits = MaxAlignmentBytes;
    private long nextOffset = -1;
    private long requests;
    private long sequentialRequests;

    public void Add(in TraceRecord record)
    {
        var offset = Math.Max(record.OffsetBytes, 0);
        CollectionsMarshal.GetValueRefOrAddDefault(requestsBySize, record.SizeBytes, out _)++;
        minOffset = Math.Min(minOffset, offset);
        maxOffset = Math.Max(maxOffset, offset);
        offsetBits |= offset;
        sequentialRequests += offset == nextOffset ? 1 : 0;
        nextOffset = offset + record.SizeBytes;
        requests++;
    }

    public AccessModel ToModel()
    {
        var alignmentBytes = LowestSetBit(offsetBits);
        var sequentialShare = (double)sequentialRequests / Math.Max(1, requests - 1);
        return new AccessModel(BuildSizeHistogram(), minOffset, maxOffset, alignmentBytes, sequentialShare);
    }

    private static long LowestSetBit(long bits) => 1L << BitOperations.TrailingZeroCount(bits);

    /// <summary>Replaces a group of sizes by their mean, rounded to a multiple of the unit.</summary>
    private static SizeCount Merge(IEnumerable<SizeCount> group, long unitBytes)
    {
        var totalBytes = group.Sum(size => (double)size.Bytes * size.Requests);
        var totalRequests = group.Sum(size => size.Requests);
        var meanUnits = (long)Math.Round(totalBytes / totalRequests / unitBytes);
        return new SizeCount(unitBytes * meanUnits, totalRequests);
    }

    /// <summary>
    /// Keeps the commonest sizes as they are. The others are sorted and cut into groups, and each group becomes its
    /// mean, in the unit that all sizes share.
    /// </summary>
    private Histogram BuildSizeHistogram()
    {
        if (requestsBySize.Count <= MaxSizes)
        {
            return Histogram.Of(requestsBySize);
        }

        var sizeBits = requestsBySize.Keys.Aggregate(MaxSizeUnitBytes, (bits, size) => bits | size);
        var unitBytes = LowestSetBit(sizeBits);
        var commonestFirst = requestsBySize
            .Select(pair => new SizeCount(pair.Key, pair.Value))
            .OrderByDescending(size => size.Requests)
            .ThenBy(size => size.Bytes)
            .ToList();

        var rare = commonestFirst.Skip(ExactSizes).OrderBy(size => size.Bytes).ToList();
        var groups = rare.Index().GroupBy(size => size.Index * SizeGroups / rare.Count, size => size.Item);
        var means = groups.Select(group => Merge(group, unitBytes));

        // A group's mean can equal another size, so equal sizes are added up.
        var sizes = commonestFirst.Take(ExactSizes).Concat(means);
        return Histogram.Of(sizes.AggregateBy(size => size.Bytes, 0L, (sum, size) => sum + size.Requests));
    }

    private readonly record struct SizeCount(long Bytes, long Requests);
}
