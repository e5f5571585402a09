using StorageLab.FileSystems.Host;

namespace StorageLab.FileSystems.Groups;

/// <summary>Blocks of a file, from <paramref name="First"/> on.</summary>
internal readonly record struct Extent(Inode File, int First, int Blocks);

/// <summary>Writes out what is dirty: files in the order in which they were changed, and then the metadata. The host waits only for room in the drive's queue.</summary>
internal sealed class WriteBack(Volume volume, BlockMapper mapper)
{
    private readonly List<Inode> dirtyFiles = [];
    private readonly List<(int Address, int Fragments)> requests = [];
    private readonly RangePlacer placer = new(volume, mapper);
    private readonly double mostDirtyBlocks =
        volume.Options.DirtyShare * volume.Options.CacheBytes / volume.Layout.BlockBytes;
    private double dueAtMs = volume.Options.WriteBackEveryMs;

    public void Change(Inode file, int block, bool isFilled)
    {
        if (!volume.Cache.Put(new BufferKey(file.Serial, block), isDirty: true))
        {
            file.DirtyBlocks.Add(block);
        }

        if (!file.IsListedDirty)
        {
            file.IsListedDirty = true;
            dirtyFiles.Add(file);
        }

        volume.OnChange?.Invoke(file.Blocks[block]);
        if (isFilled && volume.Options.WritesFullClusters && file.DirtyBlocks.Count >= volume.ClusterBlocks)
        {
            Gather(file, DirtyOf(file));
            Submit();
        }
    }

    public void StartIfDue()
    {
        var nowMs = volume.Queue.Clock.NowMs;
        var everyMs = volume.Options.WriteBackEveryMs;

        // Delayed blocks are given their places while there is still room for the indirect blocks that they may need.
        if (
            nowMs >= dueAtMs
            || volume.Cache.DirtyBlocks >= mostDirtyBlocks
            || 3 * volume.Space.PromisedBlocks > volume.Space.AvailableBlocks
        )
        {
            Start();
            dueAtMs = nowMs >= dueAtMs ? (Math.Floor(volume.Queue.Clock.NowMs / everyMs) + 1) * everyMs : dueAtMs;
        }
    }

    public void Start()
    {
        var files = dirtyFiles.ConvertAll(file => (File: file, Blocks: DirtyOf(file)));
        dirtyFiles.ForEach(file => file.IsListedDirty = false);
        dirtyFiles.Clear();

        // What continues a file, or is too long for one request, follows its goal. That must be settled before the drive chooses for the others.
        var loose = files
            .SelectMany(it => Delayed(it.File, it.Blocks))
            .Where(extent => !TryFollowGoal(extent))
            .ToList();
        files.ForEach(it => Gather(it.File, it.Blocks));
        if (loose.Count > 0)
        {
            volume.Queue.WaitForAll();
            Submit();
            foreach (var extent in placer.Write(loose))
            {
                FollowGoal(extent);
                Gather(extent.File, [.. Enumerable.Range(extent.First, extent.Blocks)]);
            }
        }

        // Only now is every address known, and may the blocks that hold them be written.
        foreach (var address in volume.DirtyMetadata.Where(address => volume.Cache.IsDirty(new BufferKey(0, address))))
        {
            volume.Cache.Put(new BufferKey(0, address), isDirty: false);
            requests.Add((address, volume.Layout.FragmentsPerBlock));
        }

        volume.DirtyMetadata.Clear();
        Submit();
    }

    private static IEnumerable<Extent> Delayed(Inode file, List<int> blocks)
    {
        for (var (index, length) = (0, 1); index < blocks.Count; index += length, length = 1)
        {
            if (file.Blocks[blocks[index]] == Inode.Delayed)
            {
                while (file.Blocks[blocks[index] + length] == Inode.Delayed)
                {
                    length++;
                }

                yield return new Extent(file, blocks[index], length);
            }
        }
    }

    private List<int> DirtyOf(Inode file)
    {
        List<int> blocks =
        [
            .. file
                .DirtyBlocks.Where(block => volume.Cache.IsDirty(new BufferKey(file.Serial, block)))
                .Distinct()
                .Order(),
        ];
        file.DirtyBlocks.Clear();
        return blocks;
    }

    private bool TryFollowGoal(Extent extent)
    {
        var follows =
            volume.Options.Allocation != AllocationMode.ByDrive
            || extent.File.AddressBefore(extent.First) >= 0
            || extent.Blocks > volume.ClusterBlocks;
        if (follows)
        {
            FollowGoal(extent);
        }

        return follows;
    }

    private void FollowGoal(Extent extent)
    {
        for (var block = extent.First; block < extent.First + extent.Blocks; block++)
        {
            volume.Space.PromisedBlocks--;
            mapper.Allocate(extent.File, block, volume.Layout.FragmentsPerBlock);
        }

        volume.ChangeInode(extent.File);
    }

    // One request for each cluster of the blocks that have an address.
    private void Gather(Inode file, List<int> blocks)
    {
        var first = requests.Count;
        foreach (var block in blocks.Where(block => file.Blocks[block] >= 0))
        {
            volume.Cache.Put(new BufferKey(file.Serial, block), isDirty: false);
            Append(file.Blocks[block], mapper.FragmentsOf(file, block), mayJoin: requests.Count > first);
        }
    }

    private void Append(int address, int fragments, bool mayJoin)
    {
        if (
            mayJoin
            && requests[^1] is var last
            && last.Address + last.Fragments == address
            && last.Fragments + fragments <= volume.ClusterBlocks * volume.Layout.FragmentsPerBlock
        )
        {
            requests[^1] = (last.Address, last.Fragments + fragments);
        }
        else
        {
            requests.Add((address, fragments));
        }
    }

    private void Submit()
    {
        if (volume.Options.MergesRequests)
        {
            var sorted = requests.Order().ToList();
            requests.Clear();
            sorted.ForEach(request => Append(request.Address, request.Fragments, mayJoin: requests.Count > 0));
        }

        requests.ForEach(request => volume.Start(request.Address, request.Fragments, isWrite: true));
        requests.Clear();
    }
}
