using StorageLab.DosFs.Devices;
using StorageLab.DosFs.Fat;

namespace StorageLab.DosFs.Tools;

/// <summary>Names lost chains in a new directory FOUND.000, or in the root if there is no room for that.</summary>
internal static class LostAndFound
{
    /// <summary>
    /// Names the chains, on a volume that has no other fault. Returns how many found no room, and were freed.
    /// </summary>
    public static int NameChains(IBlockDevice device, List<LostChain> chains)
    {
        var volume = new FatVolume(device, new FatOptions { WritesExtensions = false });
        var folder = CreateFolder(volume);
        var freed = 0;
        foreach (var chain in chains)
        {
            var extension = chain.IsDirectory ? "DIR" : "CHK";
            var name = FindUnusedName(folder, attempt => $"{chain.First + attempt:X8}.{extension}");
            try
            {
                volume.Adopt(folder, name, chain.First, chain.Bytes, chain.IsDirectory);
            }
            catch (VolumeException refusal) when (refusal.Reason == Refusal.NoSpace)
            {
                Free(volume, chain);
                freed++;
            }
        }

        volume.Unmount();
        return freed;
    }

    private static Node CreateFolder(FatVolume volume)
    {
        var name = FindUnusedName(volume.Root, attempt => $"FOUND.{attempt:D3}");
        try
        {
            return volume.Create(volume.Root, name, new UnixAttributes(NodeKind.Directory, Permissions: 0));
        }
        catch (VolumeException refusal) when (refusal.Reason == Refusal.NoSpace)
        {
            return volume.Root;
        }
    }

    private static string FindUnusedName(Node directory, Func<int, string> nameForAttempt) =>
        Enumerable.Range(0, int.MaxValue).Select(nameForAttempt).First(name => directory.Find(name) is null);

    // A directory is freed with all that it holds.
    private static void Free(FatVolume volume, LostChain chain)
    {
        var top = FatNode.CreateForChain(volume, chain.First, chain.Bytes, chain.IsDirectory);
        foreach (var node in top.Walk().Cast<FatNode>().ToList())
        {
            node.Chain.ShrinkTo(0);
        }
    }
}
