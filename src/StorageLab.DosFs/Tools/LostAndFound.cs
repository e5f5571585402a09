using StorageLab.DosFs.Devices;
using StorageLab.DosFs.Fat;

namespace StorageLab.DosFs.Tools;

internal static class LostAndFound
{
    /// <summary>Names sound chains that nothing leads to, on a volume that has no other fault. Returns how many found no room and were freed.</summary>
    public static int Name(IBlockDevice device, List<(uint First, long Bytes, bool IsDirectory)> chains)
    {
        var volume = new FatVolume(device, new FatOptions { WritesExtensions = false });
        var freed = 0;
        var folder = volume.Root;
        var name = Enumerable
            .Range(0, int.MaxValue)
            .Select(number => $"FOUND.{number:D3}")
            .First(name => volume.Root.Find(name) is null);
        TryWithRoom(() => folder = volume.Create(volume.Root, name, new UnixAttributes(NodeKind.Directory, 0)));
        foreach (var (first, bytes, isDirectory) in chains)
        {
            name = Enumerable
                .Range(0, int.MaxValue)
                .Select(clash => $"{first + clash:X8}.{(isDirectory ? "DIR" : "CHK")}")
                .First(name => folder.Find(name) is null);
            if (!TryWithRoom(() => volume.Adopt(folder, name, first, bytes, isDirectory)))
            {
                foreach (var node in FatNode.Found(volume, first, bytes, isDirectory).Walk().ToList())
                {
                    ((FatNode)node).Chain.Shrink(0);
                }

                freed++;
            }
        }

        volume.Unmount();
        return freed;
    }

    private static bool TryWithRoom(Action change)
    {
        try
        {
            change();
            return true;
        }
        catch (VolumeException refusal) when (refusal.Reason == Refusal.NoSpace)
        {
            return false;
        }
    }
}
