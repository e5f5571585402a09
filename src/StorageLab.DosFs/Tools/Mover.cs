using StorageLab.Core;
using StorageLab.DosFs.Fat;

namespace StorageLab.DosFs.Tools;

/// <summary>
/// Moves files and directories to other clusters of a sound volume. Each is copied whole before its entry turns to the
/// copy, so a crash loses nothing. The root of FAT32 never moves, since the boot sector points to it.
/// </summary>
public sealed class Mover(FatVolume volume)
{
    private readonly AllocationTable table = volume.Image.Table;
    private readonly FatLayout layout = volume.Layout;

    /// <summary>
    /// Packs everything at the start of the volume, in its present order and with each file in one piece. Returns how
    /// many nodes could not be put in place, for want of free space to move them through.
    /// </summary>
    public int Compact(Action<double>? progress = null)
    {
        var pending = PlanCompaction();
        pending.RemoveAll(move => move.Node.Chain.ToList().SequenceEqual(move.Target));
        var total = pending.Count;
        var hasMadeRoom = true;
        while (pending.Count > 0)
        {
            progress?.Invoke(1 - ((double)pending.Count / total));
            var blocked = MoveUnblocked(pending);
            var isStuck = blocked.Count == pending.Count && !hasMadeRoom;
            pending = blocked;
            if (pending.Count == 0 || isStuck)
            {
                break;
            }

            hasMadeRoom = MakeRoom(pending);
        }

        return pending.Count;
    }

    /// <summary>
    /// Marks the clusters of these sectors as bad. The sectors count from the volume's start. Returns the files and
    /// directories that lay on them, which have been moved.
    /// </summary>
    /// <exception cref="InputException">
    /// A sector is in no cluster, or there is no room to move a file. Nothing is marked.
    /// </exception>
    public List<Node> MarkBad(IEnumerable<long> sectors)
    {
        var bad = sectors.Select(FindClusterOfSector).ToHashSet();
        if (ListRootClusters().Exists(bad.Contains))
        {
            throw new InputException("The root directory lies on one of these sectors, and cannot be moved.");
        }

        var affected = ListMovableNodes().FindAll(node => node.Chain.ToList().Exists(bad.Contains));
        foreach (var node in affected)
        {
            MoveAwayFrom(bad, node);
            volume.Sync();
        }

        foreach (var cluster in bad)
        {
            table[cluster] = table.Bad;
        }

        return [.. affected];
    }

    private List<uint> ListRootClusters() => ((FatNode)volume.Root).Chain.ToList();

    // Returns the nodes that have clusters, but for the root, in their order on the disk.
    private List<FatNode> ListMovableNodes()
    {
        var belowRoot = volume.Root.Walk().Skip(1).Cast<FatNode>();
        return [.. belowRoot.Where(node => node.Chain.Count > 0).OrderBy(node => node.FirstCluster)];
    }

    private uint FindClusterOfSector(long sector)
    {
        var first = layout.DataOffset / layout.SectorBytes;
        var end = first + (layout.Clusters * layout.ClusterSectors);
        if (sector < first || sector >= end)
        {
            throw new InputException(
                $"Sector {sector} is in no cluster, so it cannot be marked. "
                    + $"The clusters have sectors {first} to {end - 1}."
            );
        }

        return (uint)((sector - first) / layout.ClusterSectors) + FatLayout.FirstCluster;
    }

    private void MoveAwayFrom(HashSet<uint> bad, FatNode node)
    {
        var usable = layout.AllClusters.Where(cluster => table.IsUsable(cluster) && !bad.Contains(cluster));
        var target = usable.Take(node.Chain.Count).ToList();
        if (target.Count < node.Chain.Count)
        {
            throw VolumeException.At(
                node,
                Refusal.NoSpace,
                "lies on one of these sectors, and there is no room for a copy of it. Remove something first"
            );
        }

        Move(node, target);
    }

    // A file that a bad cluster would split starts behind it, as long as free space can be spared for the gap.
    private List<PlannedMove> PlanCompaction()
    {
        var pinned = ListRootClusters().ToHashSet();
        var good = layout.AllClusters.Where(cluster => table[cluster] != table.Bad);
        var places = good.Where(cluster => !pinned.Contains(cluster)).ToList();
        var bad = layout.AllClusters.Where(cluster => table[cluster] == table.Bad).ToList();
        var nodes = ListMovableNodes();

        // Two places have no bad cluster between them if both would be inserted at the same index of the bad ones.
        bool IsUnbroken(int start, int count) =>
            bad.BinarySearch(places[start + count - 1]) == bad.BinarySearch(places[start]);

        var spare = places.Count - nodes.Sum(node => node.Chain.Count);
        var next = 0;
        var moves = new List<PlannedMove>(nodes.Count);
        foreach (var node in nodes)
        {
            var count = node.Chain.Count;
            var gap = Enumerable.Range(0, spare + 1).FirstOrDefault(skipped => IsUnbroken(next + skipped, count), 0);
            moves.Add(new PlannedMove(node, places.GetRange(next + gap, count)));
            spare -= gap;
            next += gap + count;
        }

        return moves;
    }

    // Makes the moves whose targets are free, and returns the others.
    private List<PlannedMove> MoveUnblocked(List<PlannedMove> pending)
    {
        var blocked = new List<PlannedMove>();
        foreach (var move in pending)
        {
            if (move.Target.TrueForAll(table.IsUsable))
            {
                Move(move.Node, move.Target);
            }
            else
            {
                blocked.Add(move);
            }
        }

        volume.Sync();
        return blocked;
    }

    // Moves what is in the way of the next files to the far end of the volume: as much as half of the free space holds,
    // and at least what blocks the first file. Returns whether anything moved.
    private bool MakeRoom(List<PlannedMove> pending)
    {
        var firstTarget = pending[0].Target;
        var clearUpTo = Math.Max(firstTarget[^1] + 1, firstTarget[0] + (table.FreeClusters / 2));
        var room = new Stack<uint>(
            layout.AllClusters.Where(cluster => cluster >= clearUpTo && table.IsUsable(cluster))
        );
        var hasMoved = false;
        foreach (var node in ListNodesBelow(clearUpTo, pending))
        {
            if (node.Chain.Count <= room.Count)
            {
                Move(node, PopSorted(room, node.Chain.Count));
                hasMoved = true;
            }
        }

        volume.Sync();
        return hasMoved;
    }

    // Returns the nodes that have a cluster below the limit, in the order of their lowest clusters.
    private static List<FatNode> ListNodesBelow(long limit, List<PlannedMove> pending)
    {
        var nodes = pending.Select(move => (move.Node, Lowest: move.Node.Chain.ToList().Min()));
        var below = nodes.Where(pair => pair.Lowest < limit).OrderBy(pair => pair.Lowest);
        return [.. below.Select(pair => pair.Node)];
    }

    private static List<uint> PopSorted(Stack<uint> clusters, int count)
    {
        var taken = new List<uint>(count);
        while (taken.Count < count)
        {
            taken.Add(clusters.Pop());
        }

        taken.Sort();
        return taken;
    }

    // The target is a list of free clusters, one for each that the node has.
    private void Move(FatNode node, List<uint> target)
    {
        volume.Cache.WriteAll();
        if (node.Kind == NodeKind.Directory)
        {
            MoveDirectory(node, target);
        }
        else
        {
            MoveFile(node, target);
        }
    }

    private void MoveFile(FatNode file, List<uint> target)
    {
        var buffer = new byte[layout.ClusterBytes];
        foreach (var (from, to) in file.Chain.ToList().Zip(target))
        {
            volume.Image.Device.Read(layout.OffsetOf(from), buffer);
            volume.Image.Write(layout.OffsetOf(to), buffer);
        }

        ReplaceChain(file, target);
    }

    // A directory is in memory, so it is copied by having the next sync write all of it to its new clusters.
    private static void MoveDirectory(FatNode directory, List<uint> target)
    {
        var listing = directory.Listing;
        var subdirectories = listing.Children.Cast<FatNode>().Where(child => child.Kind == NodeKind.Directory);
        var childListings = subdirectories.Select(child => child.Listing).ToList();

        ReplaceChain(directory, target);
        var data = listing.Edit();
        data.Clusters.Clear();
        data.Clusters.AddRange(target);
        data.ChangeRange(0, data.Slots);

        childListings.ForEach(child => child.UpdateDots());
        listing.UpdateDots();
    }

    private static void ReplaceChain(FatNode node, List<uint> target)
    {
        node.Chain.ShrinkTo(0);
        target.ForEach(node.Chain.GrowInto);
        node.UpdateEntry();
    }

    private readonly record struct PlannedMove(FatNode Node, List<uint> Target);
}
