namespace StorageLab.DosFs.Fat;

/// <summary>
/// The clusters of one file. Every 64th is kept as a hint, so that finding an offset never walks the whole chain.
/// </summary>
internal sealed class ClusterChain
{
    private const int ClustersPerHint = 64;

    private readonly FatImage image;
    private readonly List<uint> hints = [];
    private uint last;

    /// <exception cref="VolumeException">The chain is broken, or too short for the file.</exception>
    public ClusterChain(FatImage image, uint first, Node owner)
    {
        this.image = image;
        if (first != 0)
        {
            foreach (var cluster in image.Table.FollowChain(first, owner))
            {
                Append(cluster);
            }
        }

        if (Count < image.Layout.ClustersFor(owner.Size))
        {
            throw VolumeException.At(
                owner,
                Refusal.Damaged,
                "is damaged: it has fewer clusters than its size needs. Run dosfs fsck"
            );
        }
    }

    public int Count { get; private set; }

    /// <summary>The first cluster, or zero if the chain is empty.</summary>
    public uint First => Count == 0 ? 0 : hints[0];

    public List<uint> ToList()
    {
        var clusters = new List<uint>(Count);
        var cluster = First;
        while (clusters.Count < Count)
        {
            clusters.Add(cluster);
            cluster = image.Table[cluster];
        }

        return clusters;
    }

    /// <summary>Allocates one more cluster, and returns it. The caller must know that a cluster is usable.</summary>
    public uint Grow()
    {
        var cluster = image.Table.Allocate(last);
        Append(cluster);
        return cluster;
    }

    /// <summary>Allocates clusters until the chain has so many. The caller must know that enough are usable.</summary>
    public void GrowTo(int count)
    {
        while (Count < count)
        {
            Grow();
        }
    }

    /// <summary>Adds a free cluster of the caller's choice.</summary>
    public void GrowInto(uint cluster)
    {
        image.Table.Take(cluster, after: last);
        Append(cluster);
    }

    /// <summary>Releases all clusters after the first <paramref name="count"/>.</summary>
    public void ShrinkTo(int count)
    {
        if (count >= Count)
        {
            return;
        }

        var firstReleased = FindCluster(count);
        if (count == 0)
        {
            last = 0;
        }
        else
        {
            last = FindCluster(count - 1);
            image.Table[last] = image.Table.EndOfChain;
        }

        image.Table.Release(firstReleased);
        Count = count;
        var keptHints = (count + ClustersPerHint - 1) / ClustersPerHint;
        hints.RemoveRange(keptHints, hints.Count - keptHints);
    }

    /// <summary>Finds where a range of the file lies, in the fewest pieces. This is the paper's bmap.</summary>
    public IEnumerable<(long Offset, long Bytes)> FindExtents(long offset, long bytes)
    {
        if (bytes <= 0)
        {
            yield break;
        }

        var table = image.Table;
        var clusterBytes = image.Layout.ClusterBytes;
        var cluster = FindCluster((int)(offset / clusterBytes));
        var within = offset % clusterBytes;
        while (bytes > 0)
        {
            var start = image.Layout.OffsetOf(cluster) + within;
            var length = clusterBytes - within;
            while (length < bytes && table[cluster] == cluster + 1)
            {
                length += clusterBytes;
                cluster++;
            }

            yield return (start, Math.Min(length, bytes));
            bytes -= length;
            cluster = table[cluster];
            within = 0;
        }
    }

    private uint FindCluster(int index)
    {
        var cluster = hints[index / ClustersPerHint];
        for (var step = 0; step < index % ClustersPerHint; step++)
        {
            cluster = image.Table[cluster];
        }

        return cluster;
    }

    private void Append(uint cluster)
    {
        if (Count % ClustersPerHint == 0)
        {
            hints.Add(cluster);
        }

        Count++;
        last = cluster;
    }
}
