using StorageLab.Core;
using StorageLab.DosFs.Fat;

namespace StorageLab.DosFs.Tools;

/// <summary>Moves files and directories within a sound volume. Each is copied whole before its entry turns to the copy, so a crash loses nothing.</summary>
public sealed class Mover(FatVolume volume)
{
    private readonly AllocationTable table = volume.Image.Table;
    private readonly FatLayout layout = volume.Layout;

    private IEnumerable<uint> AllClusters =>
        Enumerable.Range((int)FatLayout.FirstCluster, (int)layout.Clusters).Select(cluster => (uint)cluster);

    // The root of FAT32 stays, since the boot sector points to it.
    private List<FatNode> Movable =>
        [
            .. volume
                .Root.Walk()
                .Skip(1)
                .Cast<FatNode>()
                .Where(node => node.Chain.Count > 0)
                .OrderBy(node => node.FirstCluster),
        ];

    /// <summary>Packs everything at the start, each file in one piece, in its present order. Returns how many could not be put in place, for want of free space to move them through.</summary>
    public int Compact(Action<double>? progress = null)
    {
        var pinned = ((FatNode)volume.Root).Chain.ToList().ToHashSet();
        var left = Plan([.. AllClusters.Where(cluster => table[cluster] != table.Bad && !pinned.Contains(cluster))]);
        left.RemoveAll(it => it.Node.Chain.ToList().SequenceEqual(it.Target));
        for (var (all, hasCleared) = (left.Count, true); left.Count > 0; hasCleared = Clear(left))
        {
            progress?.Invoke(1 - ((double)left.Count / all));
            var placed = left.RemoveAll(it => it.Target.TrueForAll(table.IsUsable) && Move(it.Node, it.Target));
            volume.Sync();
            if (left.Count == 0 || (placed == 0 && !hasCleared))
            {
                break;
            }
        }

        return left.Count;
    }

    /// <summary>Marks the clusters of these sectors, counted from the volume's start, as bad. Returns the files that lay on them, which have been moved.</summary>
    /// <exception cref="InputException">A sector is in no cluster, or there is no room to move a file. Nothing is marked.</exception>
    public List<Node> MarkBad(IEnumerable<long> sectors)
    {
        var first = layout.DataOffset / layout.SectorBytes;
        var end = layout.OffsetOf((uint)layout.Clusters + FatLayout.FirstCluster) / layout.SectorBytes;
        var bad = sectors
            .Select(sector =>
                sector >= first && sector < end
                    ? (uint)((sector - first) / layout.ClusterSectors) + FatLayout.FirstCluster
                    : throw new InputException(
                        $"Sector {sector} is in no cluster, so it cannot be marked. The clusters have sectors {first} to {end - 1}."
                    )
            )
            .ToHashSet();
        if (((FatNode)volume.Root).Chain.ToList().Exists(bad.Contains))
        {
            throw new InputException("The root directory lies on one of these sectors, and cannot be moved.");
        }

        var struck = Movable.FindAll(node => node.Chain.ToList().Exists(bad.Contains));
        foreach (var node in struck)
        {
            if (
                !Move(
                    node,
                    [
                        .. AllClusters
                            .Where(cluster => table.IsUsable(cluster) && !bad.Contains(cluster))
                            .Take(node.Chain.Count),
                    ]
                )
            )
            {
                throw VolumeException.At(
                    node,
                    Refusal.NoSpace,
                    "lies on one of these sectors, and there is no room for a copy of it. Remove something first"
                );
            }

            volume.Sync();
        }

        foreach (var cluster in bad)
        {
            table[cluster] = table.Bad;
        }

        return [.. struck];
    }

    // A file that a bad cluster would split starts behind it, as long as free space can be spared for the gap.
    private List<(FatNode Node, List<uint> Target)> Plan(List<uint> places)
    {
        var nodes = Movable;
        var next = 0;
        var bad = AllClusters.Where(cluster => table[cluster] == table.Bad).ToList();
        var spare = places.Count - nodes.Sum(node => node.Chain.Count);
        return nodes.ConvertAll(node =>
        {
            var count = node.Chain.Count;
            var gap = Enumerable
                .Range(0, spare + 1)
                .FirstOrDefault(skipped =>
                    bad.BinarySearch(places[next + skipped + count - 1]) == bad.BinarySearch(places[next + skipped])
                );
            spare = spare - gap;
            next = next + gap + count;
            return (node, places.GetRange(next - count, count));
        });
    }

    // Moves what is in the way of the next files to the far end: as much as half of the free space holds, and at least what blocks the first.
    private bool Clear(List<(FatNode Node, List<uint> Target)> left)
    {
        var end = Math.Max(left[0].Target[^1] + 1, left[0].Target[0] + (table.FreeClusters / 2));
        var room = new Stack<uint>(AllClusters.Where(cluster => cluster >= end && table.IsUsable(cluster)));
        var hasMoved = false;
        foreach (
            var (node, _) in left.Select(it => (it.Node, Lowest: it.Node.Chain.ToList().Min()))
                .Where(it => it.Lowest < end)
                .OrderBy(it => it.Lowest)
                .ToList()
        )
        {
            hasMoved |=
                node.Chain.Count <= room.Count
                && Move(node, [.. Enumerable.Range(0, node.Chain.Count).Select(_ => room.Pop()).Order()]);
        }

        volume.Sync();
        return hasMoved;
    }

    // False, with nothing done, if there are too few clusters.
    private bool Move(FatNode node, List<uint> clusters)
    {
        if (clusters.Count < node.Chain.Count)
        {
            return false;
        }

        volume.Cache.WriteAll();
        var listing = node.Kind == NodeKind.Directory ? node.Listing : null;
        var old = node.Chain.ToList();
        var buffer = new byte[layout.ClusterBytes];
        foreach (var (from, to) in old.Zip(listing is null ? clusters : []))
        {
            volume.Image.Device.Read(layout.OffsetOf(from), buffer);
            volume.Image.Write(layout.OffsetOf(to), buffer);
        }

        var children = listing
            ?.Children.Where(child => child.Kind == NodeKind.Directory)
            .Select(child => ((FatNode)child).Listing)
            .ToList();
        node.Chain.Shrink(0);
        clusters.ForEach(node.Chain.Grow);
        node.Store();
        if (listing is not null)
        {
            listing.Data.Clusters.Clear();
            listing.Data.Clusters.AddRange(clusters);
            listing.Changed().Change(0, listing.Data.Slots);
            children!.Append(listing).ToList().ForEach(directory => directory.UpdateDots());
        }

        return true;
    }
}
