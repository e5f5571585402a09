namespace StorageLab.FileSystems.Groups;

/// <summary>
/// Works out the bitmaps and summaries from the tree alone, and compares them with those that were kept.
/// </summary>
internal sealed class ConsistencyCheck
{
    private readonly GroupSpace space;
    private readonly GroupLayout layout;
    private readonly BlockMapper mapper;
    private readonly List<string> faults = [];

    // What the tree accounts for: a mask of the fragments in use in each block, the inodes, and each group's
    // directories.
    private readonly byte[] claimedFragments;
    private readonly HashSet<int> claimedInodes = [];
    private readonly int[] directories;
    private int delayedBlocks;

    private ConsistencyCheck(GroupSpace space, BlockMapper mapper)
    {
        this.space = space;
        this.mapper = mapper;
        layout = space.Layout;
        claimedFragments = new byte[layout.Blocks];
        directories = new int[layout.Groups];
    }

    /// <summary>Returns a sentence for each fault.</summary>
    public static List<string> Run(GroupSpace space, Inode root, BlockMapper mapper)
    {
        var check = new ConsistencyCheck(space, mapper);
        check.ClaimBlocksOutsideTree();
        foreach (var (path, inode) in root.Walk())
        {
            check.ClaimInode(path, inode);
        }

        check.CompareBlockBitmap();
        check.CompareInodeBitmap();
        check.CompareSummaries();
        return check.faults;
    }

    private void ClaimBlocksOutsideTree()
    {
        for (var block = 0; block < claimedFragments.Length; block++)
        {
            var isMetadata = block % layout.GroupBlocks < layout.MetadataBlocks;
            var isForeign = space.ForeignBlocks?[block] == true;
            if (isMetadata || isForeign)
            {
                ClaimFragments("The metadata", block * layout.FragmentsPerBlock, layout.FragmentsPerBlock);
            }
        }
    }

    private void ClaimInode(string path, Inode inode)
    {
        if (inode.IsDirectory)
        {
            directories[inode.Group]++;
        }

        if (!claimedInodes.Add(inode.Number))
        {
            faults.Add($"{path} shares inode {inode.Number}.");
        }

        foreach (var block in inode.BlocksFrom(0))
        {
            ClaimDataBlock(path, inode, block);
        }

        if (inode.IndirectAddresses is not null)
        {
            foreach (var address in inode.IndirectAddresses.Values)
            {
                ClaimFragments(path, address, layout.FragmentsPerBlock);
            }
        }
    }

    private void ClaimDataBlock(string path, Inode inode, int block)
    {
        if ((long)block * layout.BlockBytes >= inode.Bytes)
        {
            faults.Add($"{path} has block {block} beyond its end.");
        }

        if (inode.Addresses[block] == Inode.Delayed)
        {
            delayedBlocks++;
            return;
        }

        ClaimFragments(path, inode.Addresses[block], mapper.FragmentsOf(inode, block));
        if (!HasPointer(inode, block))
        {
            faults.Add($"Nothing points to block {block} of {path}.");
        }
    }

    private bool HasPointer(Inode inode, int block)
    {
        if (block < GroupLayout.DirectBlocks)
        {
            return true;
        }

        var index = (block - GroupLayout.DirectBlocks) / layout.PointersPerBlock;
        return inode.IndirectAddresses?.ContainsKey(new IndirectBlock(Level: 1, index)) == true;
    }

    private void ClaimFragments(string owner, int address, int fragments)
    {
        var (block, first) = Math.DivRem(address, layout.FragmentsPerBlock);
        var mask = GroupSpace.FragmentMask(first, fragments);
        var isTaken = (claimedFragments[block] & mask) != 0;
        var overrunsBlock = first + fragments > layout.FragmentsPerBlock;
        if (isTaken || overrunsBlock)
        {
            faults.Add($"{owner} has block {block}, which is another's too.");
        }

        claimedFragments[block] |= (byte)mask;
    }

    private void CompareBlockBitmap()
    {
        for (var block = 0; block < claimedFragments.Length; block++)
        {
            var isClaimed = claimedFragments[block] != 0;
            if (claimedFragments[block] != space.FragmentsInUse(block) || space.UsedBlocks[block] != isClaimed)
            {
                faults.Add($"The bitmap is wrong for block {block}.");
            }
        }
    }

    private void CompareInodeBitmap()
    {
        var inodes = layout.Groups * layout.InodesPerGroup;
        for (var number = 0; number < inodes; number++)
        {
            if (space.UsedInodes[number] != claimedInodes.Contains(number))
            {
                faults.Add($"The bitmap is wrong for inode {number}.");
            }
        }
    }

    private void CompareSummaries()
    {
        for (var group = 0; group < layout.Groups; group++)
        {
            if (!IsSummaryRight(group))
            {
                faults.Add($"The summary of group {group} is wrong.");
            }
        }

        if (delayedBlocks != space.DelayedBlocks || space.TotalFreeBlocks != space.FreeBlocks.Sum())
        {
            faults.Add("The totals are wrong.");
        }
    }

    private bool IsSummaryRight(int group)
    {
        var blocks = claimedFragments.AsSpan(layout.FirstBlock(group)..layout.EndBlock(group));
        var inodes = Enumerable.Range(group * layout.InodesPerGroup, layout.InodesPerGroup);
        var freeBlocks = blocks.Count((byte)0);
        var freeInodes = inodes.Count(number => !space.UsedInodes[number]);
        return space.FreeBlocks[group] == freeBlocks
            && space.FreeInodes[group] == freeInodes
            && space.Directories[group] == directories[group];
    }
}
