using StorageLab.Core.Text;
using StorageLab.DosFs.Devices;
using StorageLab.DosFs.Fat;

namespace StorageLab.DosFs.Tools;

/// <summary>A sound chain that no entry leads to. A directory's size is zero.</summary>
internal readonly record struct LostChain(uint First, long Bytes, bool IsDirectory);

/// <summary>Sorts the clusters that are in use, but unclaimed, into lost directories and files.</summary>
internal sealed class LostChainSearch(FatImage image, ChainCheck chains, TreeCheck tree, List<Finding> findings)
{
    private readonly FatLayout layout = image.Layout;
    private readonly AllocationTable table = image.Table;
    private readonly List<LostChain> found = [];

    public List<LostChain> Run()
    {
        var lost = layout.AllClusters.Where(cluster => !chains.IsClaimed(cluster) && table.IsInUse(cluster)).ToList();
        if (lost.Count == 0)
        {
            return found;
        }

        findings.Report(
            Severity.Untidy,
            path: "",
            $"No file has {NumberText.Count(lost.Count, "cluster")} in use.",
            "Each lost chain gets a name in a directory FOUND.000."
        );
        var successors = lost.Select(cluster => table[cluster]).ToHashSet();
        var heads = lost.FindAll(cluster => !successors.Contains(cluster));

        // Directories come first, so that they bring back the names of what they hold.
        ClaimDirectories(heads);
        ClaimFiles(heads);

        // What is still unclaimed after the heads lies in rings.
        ClaimFiles(lost);
        return found;
    }

    // A directory whose parent is lost too comes last, since that parent may bring it back under its own name.
    private void ClaimDirectories(List<uint> heads)
    {
        var directories = heads.Where(IsDirectoryHead).ToHashSet();
        bool HasLostParent(uint cluster) => directories.Contains(ReadDotsCluster(cluster, dots: 2));

        foreach (var cluster in directories.OrderBy(HasLostParent).ThenBy(cluster => cluster))
        {
            if (!chains.IsClaimed(cluster))
            {
                found.Add(new LostChain(cluster, Bytes: 0, IsDirectory: true));
                tree.Check(cluster, $"(lost directory at cluster {cluster})");
            }
        }
    }

    private void ClaimFiles(List<uint> starts)
    {
        var maxClusters = FatVolume.MaxFileBytes / layout.ClusterBytes;
        foreach (var cluster in starts)
        {
            if (!chains.IsClaimed(cluster))
            {
                var (claimed, _) = chains.Claim(cluster, maxClusters);
                found.Add(new LostChain(cluster, (long)claimed.Count * layout.ClusterBytes, IsDirectory: false));
            }
        }
    }

    private bool IsDirectoryHead(uint cluster) =>
        tree.StartsDirectory(cluster) && ReadDotsCluster(cluster, dots: 1) == cluster;

    // Returns where "." or ".." leads, given the first cluster of their directory.
    private uint ReadDotsCluster(uint cluster, int dots)
    {
        var offset = layout.OffsetOf(cluster) + ((dots - 1) * Slot.Bytes);
        return new Slot(image.Device.Read(offset, Slot.Bytes)).GetCluster(layout);
    }
}
