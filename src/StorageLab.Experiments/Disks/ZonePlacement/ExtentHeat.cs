using System.Runtime.InteropServices;
using StorageLab.Disks.Simulation;

namespace StorageLab.Experiments.Disks;

/// <summary>
/// How much each extent was used during one part of a trace. Extents are numbered from the drive's first block, and the
/// lower number wins a tie in a ranking.
/// </summary>
internal sealed class ExtentHeat(long extentSectors)
{
    private readonly Dictionary<long, Usage> usageByExtent = [];

    public long Requests { get; private set; }

    /// <summary>
    /// Counts a request for the extent in which it starts. If it is part of a large transfer, its sectors also count
    /// for each extent that they lie in.
    /// </summary>
    public void Add(in DiskRequest request, bool isLarge)
    {
        Requests++;
        var block = request.Block;
        var endBlock = request.Block + request.Sectors;
        while (block < endBlock)
        {
            var sectorsToExtentEnd = extentSectors - (block % extentSectors);
            ref var usage = ref CollectionsMarshal.GetValueRefOrAddDefault(usageByExtent, block / extentSectors, out _);
            if (block == request.Block)
            {
                usage.Requests++;
            }

            if (isLarge)
            {
                usage.LargeSectors += Math.Min(endBlock - block, sectorsToExtentEnd);
            }

            block += sectorsToExtentEnd;
        }
    }

    /// <summary>Returns the number of extents that make up a share of all that were touched, rounded up.</summary>
    public int CountForShare(double share) => (int)Math.Ceiling(share * usageByExtent.Count);

    /// <summary>Returns the extents with the most requests, the hottest first.</summary>
    public List<long> FindHot(int count)
    {
        var ranking = usageByExtent.OrderByDescending(extent => extent.Value.Requests).ThenBy(extent => extent.Key);
        return [.. ranking.Take(count).Select(extent => extent.Key)];
    }

    /// <summary>Returns the extents that moved the most data in large transfers, leaving out those with none.</summary>
    public List<long> FindHotAndLarge(int count)
    {
        var ranking = usageByExtent
            .Where(extent => extent.Value.LargeSectors > 0)
            .OrderByDescending(extent => extent.Value.LargeSectors)
            .ThenBy(extent => extent.Key);
        return [.. ranking.Take(count).Select(extent => extent.Key)];
    }

    /// <summary>Returns the share of the requests that start in these extents.</summary>
    public double ShareOfRequestsIn(IEnumerable<long> extents) =>
        (double)extents.Sum(extent => usageByExtent.GetValueOrDefault(extent).Requests) / Requests;

    private record struct Usage(long Requests, long LargeSectors);
}
