namespace StorageLab.DosFs.Fat;

/// <summary>The clusters of one file. Every 64th is kept as a hint, so that finding an offset never walks the whole chain.</summary>
internal sealed class ClusterChain
{
    private const int HintEvery = 64;

    private readonly FatImage image;
    private readonly List<uint> hints = [];
    private uint last;

    /// <exception cref="VolumeException">The chain is broken, or too short for the file.</exception>
    public ClusterChain(FatImage image, uint first, Node owner)
    {
        this.image = image;
        foreach (var cluster in first == 0 ? [] : image.Table.Chain(first, owner))
        {
            Append(cluster);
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

    /// <summary>Zero if there is none.</summary>
    public uint First => Count == 0 ? 0 : hints[0];

    public List<uint> ToList()
    {
        var clusters = new List<uint>(Count);
        for (var cluster = First; clusters.Count < Count; cluster = image.Table[cluster])
        {
            clusters.Add(cluster);
        }

        return clusters;
    }

    /// <summary>Returns the cluster added. One is free.</summary>
    public uint Grow() => Append(image.Table.Allocate(last));

    /// <summary>Adds this free cluster.</summary>
    public void Grow(uint cluster)
    {
        image.Table.Take(cluster, last);
        Append(cluster);
    }

    public void Shrink(int count)
    {
        if (count < Count)
        {
            (var cut, last) = (At(count), count == 0 ? 0 : At(count - 1));
            if (count > 0)
            {
                image.Table[last] = image.Table.EndOfChain;
            }

            image.Table.Release(cut);
            Count = count;
            hints.RemoveRange((count + HintEvery - 1) / HintEvery, hints.Count - ((count + HintEvery - 1) / HintEvery));
        }
    }

    /// <summary>Where these bytes of the file lie, in the fewest pieces: the paper's bmap.</summary>
    public IEnumerable<(long Offset, long Bytes)> Runs(long offset, long bytes)
    {
        var table = image.Table;
        var size = image.Layout.ClusterBytes;
        for (
            var (cluster, within) = (bytes > 0 ? At((int)(offset / size)) : 0, offset % size);
            bytes > 0;
            cluster = table[cluster], within = 0
        )
        {
            var start = image.Layout.OffsetOf(cluster) + within;
            var length = size - within;
            for (; length < bytes && table[cluster] == cluster + 1; cluster++)
            {
                length += size;
            }

            yield return (start, Math.Min(length, bytes));
            bytes -= length;
        }
    }

    private uint At(int index)
    {
        var cluster = hints[index / HintEvery];
        for (var step = 0; step < index % HintEvery; step++)
        {
            cluster = image.Table[cluster];
        }

        return cluster;
    }

    private uint Append(uint cluster)
    {
        if (Count++ % HintEvery == 0)
        {
            hints.Add(cluster);
        }

        return last = cluster;
    }
}
