using StorageLab.Disks.RangeWrites;
using StorageLab.FileSystems.Host;

namespace StorageLab.FileSystems.Groups;

/// <summary>
/// Lets the drive place new files (Anand and others, section 5). Each is one range write, so it stays sequential, over the free runs of the mini-group that holds its goal.
/// The address comes only with the completion, so a mini-group is offered only while it has room whatever its outstanding writes choose; then the next one is.
/// </summary>
internal sealed class RangePlacer(Volume volume, BlockMapper mapper)
{
    private readonly List<Outstanding> outstanding = [];
    private readonly List<Extent> placed = [];

    // For the mini-groups looked at in this pass, a length that none of their free runs reaches. No block is freed during a pass.
    private readonly Dictionary<int, int> tooLong = [];

    /// <summary>Returns once every address is known, with the extents that no free run of their group could hold.</summary>
    public List<Extent> Write(List<Extent> extents)
    {
        tooLong.Clear();
        var left = extents.FindAll(extent => !TryStart(extent));
        volume.Queue.WaitForAll();
        TakeAddresses();
        foreach (var (file, first, blocks) in placed)
        {
            for (var block = first; block < first + blocks; block++)
            {
                mapper.Point(file, block, file.Blocks[first + blocks - 1] + 1);
            }

            volume.ChangeBitmap(volume.Layout.GroupOf(file.Blocks[first]));
            volume.ChangeInode(file);
        }

        placed.Clear();
        return left;
    }

    // How many places for a write of one length a write of another can spoil: those that it covers, and one more by splitting a run.
    private static int Spoils(int blocks, int of) => of == 1 ? blocks : ((blocks + of - 1) / of) + 1;

    private bool TryStart(Extent extent)
    {
        var layout = volume.Layout;
        var space = volume.Space;
        var goal = Ext2Policy.MiniGroupOf(
            layout,
            Math.Min(layout.Blocks - 1, volume.Policy.Goal(space, extent.File, extent.First))
        );
        foreach (var group in space.From(goal / Ext2Policy.MiniGroups).Where(group => space.FreeBlocks[group] > 0))
        {
            volume.ReadMetadata(layout.BitmapAddress(group, ofInodes: false));
            TakeAddresses();
            var first = group == goal / Ext2Policy.MiniGroups ? goal : 0;
            if (
                Enumerable
                    .Range(first, Ext2Policy.MiniGroups)
                    .Any(step => TryStart(extent, (group * Ext2Policy.MiniGroups) + (step % Ext2Policy.MiniGroups)))
            )
            {
                return true;
            }
        }

        return false;
    }

    private bool TryStart(Extent extent, int miniGroup)
    {
        if (extent.Blocks >= tooLong.GetValueOrDefault(miniGroup, int.MaxValue))
        {
            return false;
        }

        var runs = volume
            .Space.Blocks.FreeRuns(
                Ext2Policy.FirstBlockOf(volume.Layout, miniGroup),
                Ext2Policy.FirstBlockOf(volume.Layout, miniGroup + 1),
                extent.Blocks
            )
            .ToList();
        var rivals = outstanding.FindAll(other => other.MiniGroup == miniGroup);
        var places =
            runs.Sum(run => (run.End - run.First) / extent.Blocks)
            - rivals.Sum(other => Spoils(other.Extent.Blocks, of: extent.Blocks));
        if (runs.Count == 0)
        {
            tooLong[miniGroup] = extent.Blocks;
        }

        // The drive may serve this write before any of the others, so each of them must keep a place too.
        if (places < 1 || rivals.Exists(other => other.Places <= Spoils(extent.Blocks, of: other.Extent.Blocks)))
        {
            return false;
        }

        rivals.ForEach(other => other.Places -= Spoils(extent.Blocks, of: other.Extent.Blocks));
        var write = new RangeWrite(
            runs.ConvertAll(run => new BlockRange(volume.SectorOf(run.First), volume.SectorOf(run.End))),
            volume.SectorsOf(extent.Blocks),
            volume.SectorsOf(1)
        );
        outstanding.Add(new Outstanding(volume.Queue.Start(write), extent, miniGroup) { Places = places });
        return true;
    }

    private void TakeAddresses()
    {
        while (volume.Queue.Placed.TryDequeue(out var notice))
        {
            var index = outstanding.FindIndex(write => write.Ticket == notice.Ticket);
            var (file, first, blocks) = outstanding[index].Extent;
            for (var step = 0; step < blocks; step++)
            {
                file.Blocks[first + step] = volume.Space.Take(volume.AddressOf(notice.Sector) + step);
                volume.Cache.Put(new BufferKey(file.Serial, first + step), isDirty: false);
            }

            volume.Space.PromisedBlocks -= blocks;
            placed.Add(outstanding[index].Extent);
            outstanding.RemoveAt(index);
        }
    }

    private sealed record Outstanding(long Ticket, Extent Extent, int MiniGroup)
    {
        /// <summary>The places that it is sure to have left.</summary>
        public int Places { get; set; }
    }
}
