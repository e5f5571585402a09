using StorageLab.Disks.RangeWrites;

namespace StorageLab.FileSystems.Groups;

/// <summary>Lets the drive choose where new files go, as in section 5 of Anand and others.</summary>
/// <remarks>
/// Each file is one range write, so that it stays sequential. The write is offered the free runs of the mini-group that
/// holds its goal. Its address is known only when it completes, so a mini-group is offered only while it has room
/// wherever its outstanding writes go. After that, the next mini-group is offered. The volume has no fragments here, so
/// an address is also a block number.
/// </remarks>
internal sealed class RangePlacer(Volume volume, BlockMapper mapper)
{
    private const int MiniGroups = Ext2Policy.MiniGroups;

    private readonly List<OutstandingWrite> outstanding = [];
    private readonly List<Extent> placed = [];

    // For each mini-group, a length that none of its free runs reaches, if this pass has found one. It stays true for
    // the whole pass, since a pass frees no block.
    private readonly Dictionary<int, int> tooLongByMiniGroup = [];

    /// <summary>
    /// Writes the extents in one pass, and waits until every address is known. Returns the extents for which no
    /// mini-group had room.
    /// </summary>
    public List<Extent> Write(List<Extent> extents)
    {
        tooLongByMiniGroup.Clear();
        var unplaced = new List<Extent>();
        foreach (var extent in extents)
        {
            if (!TryStart(extent))
            {
                unplaced.Add(extent);
            }
        }

        volume.Queue.WaitForAll();
        CollectAddresses();
        placed.ForEach(UpdateMetadata);
        placed.Clear();
        return unplaced;
    }

    /// <summary>
    /// Returns how many places for a rival one write can spoil: those that it covers, and one more by splitting a run.
    /// </summary>
    private static int PlacesSpoiled(Extent write, Extent rival)
    {
        if (rival.Blocks == 1)
        {
            return write.Blocks;
        }

        var placesCovered = (write.Blocks + rival.Blocks - 1) / rival.Blocks;
        return placesCovered + 1;
    }

    private bool TryStart(Extent extent)
    {
        var layout = volume.Layout;
        var goal = layout.ClampGoal(volume.Policy.ChooseGoal(volume.Space, extent.File, extent.First));
        var (goalGroup, goalIndex) = Math.DivRem(Ext2Policy.MiniGroupOf(layout, goal), MiniGroups);
        foreach (var group in layout.GroupsFrom(goalGroup))
        {
            var firstIndex = group == goalGroup ? goalIndex : 0;
            if (TryStartInGroup(extent, group, firstIndex))
            {
                return true;
            }
        }

        return false;
    }

    private bool TryStartInGroup(Extent extent, int group, int firstIndex)
    {
        if (!volume.Space.HasFreeBlock(group))
        {
            return false;
        }

        volume.ReadMetadata(volume.Layout.BlockBitmapAddress(group));
        CollectAddresses();
        for (var step = 0; step < MiniGroups; step++)
        {
            var index = (firstIndex + step) % MiniGroups;
            if (TryStartInMiniGroup(extent, (group * MiniGroups) + index))
            {
                return true;
            }
        }

        return false;
    }

    private bool TryStartInMiniGroup(Extent extent, int miniGroup)
    {
        var runs = FindFreeRuns(miniGroup, extent.Blocks);
        if (runs is null)
        {
            return false;
        }

        var rivals = outstanding.FindAll(other => other.MiniGroup == miniGroup);
        var freePlaces = runs.Sum(run => (run.End - run.First) / extent.Blocks);
        var surePlaces = freePlaces - rivals.Sum(rival => PlacesSpoiled(rival.Extent, extent));

        // The drive may serve this write before any of the others, so each of them must keep a place too.
        var endangersRival = rivals.Exists(rival => rival.SurePlaces <= PlacesSpoiled(extent, rival.Extent));
        if (surePlaces < 1 || endangersRival)
        {
            return false;
        }

        foreach (var rival in rivals)
        {
            rival.SurePlaces -= PlacesSpoiled(extent, rival.Extent);
        }

        var ranges = runs.ConvertAll(run => new BlockRange(volume.SectorOf(run.First), volume.SectorOf(run.End)));
        var write = new RangeWrite(ranges, volume.SectorsOf(extent.Blocks), Alignment: volume.SectorsOf(1));
        var ticket = volume.Queue.Start(write);
        outstanding.Add(new OutstandingWrite(ticket, extent, miniGroup) { SurePlaces = surePlaces });
        return true;
    }

    /// <summary>Returns the mini-group's free runs of at least this length, or null if it has none.</summary>
    private List<(int First, int End)>? FindFreeRuns(int miniGroup, int minBlocks)
    {
        if (minBlocks >= tooLongByMiniGroup.GetValueOrDefault(miniGroup, int.MaxValue))
        {
            return null;
        }

        var first = Ext2Policy.FirstBlockOf(volume.Layout, miniGroup);
        var end = Ext2Policy.FirstBlockOf(volume.Layout, miniGroup + 1);
        var runs = volume.Space.UsedBlocks.FreeRuns(first, end, minBlocks).ToList();
        if (runs.Count == 0)
        {
            tooLongByMiniGroup[miniGroup] = minBlocks;
            return null;
        }

        return runs;
    }

    /// <summary>Records the addresses that the drive has chosen for the writes that have completed.</summary>
    private void CollectAddresses()
    {
        while (volume.Queue.Placed.TryDequeue(out var completion))
        {
            var index = outstanding.FindIndex(write => write.Ticket == completion.Ticket);
            var extent = outstanding[index].Extent;
            outstanding.RemoveAt(index);

            var address = volume.AddressOf(completion.Sector);
            for (var block = extent.First; block < extent.End; block++)
            {
                volume.Space.TakeBlock(address);
                extent.File.Addresses[block] = address;
                volume.Cache.Put(extent.File.KeyOf(block), isDirty: false);
                address++;
            }

            volume.Space.DelayedBlocks -= extent.Blocks;
            placed.Add(extent);
        }
    }

    /// <summary>Changes the indirect blocks, the bitmap and the inode for an extent that has been placed.</summary>
    private void UpdateMetadata(Extent extent)
    {
        var file = extent.File;
        var blockAfterExtent = file.Addresses[extent.End - 1] + 1;
        for (var block = extent.First; block < extent.End; block++)
        {
            mapper.ChangePointer(file, block, goal: blockAfterExtent);
        }

        volume.ChangeBlockBitmap(volume.Layout.GroupOf(file.Addresses[extent.First]));
        volume.ChangeInode(file);
    }

    private sealed record OutstandingWrite(long Ticket, Extent Extent, int MiniGroup)
    {
        /// <summary>The number of places that are left to it wherever the other writes go.</summary>
        public int SurePlaces { get; set; }
    }
}
