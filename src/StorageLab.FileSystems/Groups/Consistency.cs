namespace StorageLab.FileSystems.Groups;

internal static class Consistency
{
    /// <summary>Works out the bitmaps and summaries from the tree alone, and names each difference from those that were kept.</summary>
    public static IEnumerable<string> Check(GroupSpace space, Inode root, BlockMapper mapper)
    {
        var layout = space.Layout;
        var masks = new byte[layout.Blocks];
        var inodes = new HashSet<int>();
        var directories = new int[layout.Groups];
        var delayed = 0;
        var faults = new List<string>();
        void Claim(string path, int address, int fragments)
        {
            var (block, first) = Math.DivRem(address, layout.FragmentsPerBlock);
            if ((masks[block] & GroupSpace.Mask(first, fragments)) != 0 || first + fragments > layout.FragmentsPerBlock)
            {
                faults.Add($"{path} has block {block}, which is another's too.");
            }

            masks[block] |= (byte)GroupSpace.Mask(first, fragments);
        }

        foreach (
            var block in Enumerable
                .Range(0, layout.Blocks)
                .Where(block => block % layout.GroupBlocks < layout.MetadataBlocks || space.Foreign?[block] == true)
        )
        {
            Claim("The metadata", block * layout.FragmentsPerBlock, layout.FragmentsPerBlock);
        }

        foreach (var (path, inode) in Names.Walk(root))
        {
            directories[inode.Group] += inode.Listing is null ? 0 : 1;
            faults.AddRange(inodes.Add(inode.Number) ? [] : [$"{path} shares inode {inode.Number}."]);
            foreach (var block in inode.Blocks.BlocksIn(0, long.MaxValue).Select(block => (int)block))
            {
                faults.AddRange(
                    (long)block * layout.BlockBytes < inode.Bytes ? [] : [$"{path} has block {block} beyond its end."]
                );
                if (inode.Blocks[block] == Inode.Delayed)
                {
                    delayed++;
                    continue;
                }

                Claim(path, inode.Blocks[block], mapper.FragmentsOf(inode, block));
                faults.AddRange(
                    block < GroupLayout.DirectBlocks
                    || inode.Indirect?.ContainsKey((1, (block - GroupLayout.DirectBlocks) / layout.PointersPerBlock))
                        == true
                        ? []
                        : [$"Nothing points to block {block} of {path}."]
                );
            }

            foreach (var address in (inode.Indirect ?? []).Values)
            {
                Claim(path, address, layout.FragmentsPerBlock);
            }
        }

        bool SummaryHolds(int group) =>
            space.FreeBlocks[group] == masks.AsSpan(layout.FirstBlock(group)..layout.EndBlock(group)).Count((byte)0)
            && space.Directories[group] == directories[group]
            && space.FreeInodes[group]
                == Enumerable
                    .Range(group * layout.InodesPerGroup, layout.InodesPerGroup)
                    .Count(number => !space.Inodes[number]);
        return
        [
            .. faults,
            .. Enumerable
                .Range(0, layout.Blocks)
                .Where(block => masks[block] != space.FragmentsInUse(block) || space.Blocks[block] != masks[block] > 0)
                .Select(block => $"The bitmap is wrong for block {block}."),
            .. Enumerable
                .Range(0, layout.Groups * layout.InodesPerGroup)
                .Where(number => space.Inodes[number] != inodes.Contains(number))
                .Select(number => $"The bitmap is wrong for inode {number}."),
            .. Enumerable
                .Range(0, layout.Groups)
                .Where(group => !SummaryHolds(group))
                .Select(group => $"The summary of group {group} is wrong."),
            .. delayed == space.PromisedBlocks && space.AllFreeBlocks == space.FreeBlocks.Sum()
                ? []
                : new[] { "The totals are wrong." },
        ];
    }
}
