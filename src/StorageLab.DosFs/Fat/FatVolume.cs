using System.Numerics;
using StorageLab.Core;
using StorageLab.DosFs.Devices;

namespace StorageLab.DosFs.Fat;

/// <summary>
/// DosFs: a mounted FAT volume with UNIX semantics. Until a sync, only files' data reaches the disk. After a crash, the checker finds every file whole that has not been changed since the last sync.
/// This part keeps the volume's state; the operations are in FatVolume.Operations.
/// </summary>
public sealed partial class FatVolume : IVolume
{
    private readonly Dictionary<long, FatNode> byNumber = [];
    private readonly HashSet<FatNode> emptied = [];
    private readonly FatNode root;
    private bool isWhollyLoaded;

    /// <summary>It reads the FAT, and no directory. Check a volume of unknown history before writing to it.</summary>
    /// <exception cref="InputException">The device holds no FAT volume, or an option is wrong.</exception>
    public FatVolume(IBlockDevice device, FatOptions options)
    {
        (Options, Image) = (options, new FatImage(device));
        if (
            !BitOperations.IsPow2(options.BlockBytes)
            || options.BlockBytes < Layout.SectorBytes
            || options.BlockBytes > 16 << 20
        )
        {
            throw new InputException(
                $"The logical block size must be a power of two from {Layout.SectorBytes} bytes to 16 MiB."
            );
        }

        BlockDevices.Check(device, 0, options.IsReadOnly ? 0 : Layout.Bytes);
        Cache = new BlockCache(Image, options);
        byNumber[Node.RootNumber] = root = FatNode.MakeRoot(this);
    }

    public FatOptions Options { get; }

    public FatLayout Layout => Image.Layout;

    public Node Root => root;

    public string Format => $"FAT{Layout.Bits}";

    public string Label => root.Listing.Label ?? "";

    public int UnitBytes => Layout.ClusterBytes;

    public long Bytes => Layout.Bytes;

    public long FreeBytes => (long)(Image.Table.FreeClusters + Image.Table.HeldClusters) * UnitBytes;

    /// <summary>What can be written: all that is free but the last cluster.</summary>
    public long UsableBytes => (long)(Image.Table.UsableClusters + Image.Table.HeldClusters) * UnitBytes;

    public int BadClusters =>
        Enumerable
            .Range((int)FatLayout.FirstCluster, (int)Layout.Clusters)
            .Count(cluster => Image.Table[(uint)cluster] == Image.Table.Bad);

    /// <summary>Whether a sync has anything to write.</summary>
    public bool HasChanges =>
        ChangedDirectories.Count > 0 || Cache.HasChanges || Image.Table.HasChanges || Image.Table.HeldClusters > 0;

    internal FatImage Image { get; }

    internal BlockCache Cache { get; }

    /// <summary>The number of syncs so far.</summary>
    internal long Epoch { get; private set; }

    internal HashSet<FatDirectory> ChangedDirectories { get; } = [];

    /// <summary>Those of the directories that have been read.</summary>
    internal HashSet<uint> DirectoryClusters { get; } = [];

    /// <summary>FAT has no table of inodes, so a number that is not yet known has the whole tree read, once.</summary>
    public Node? Resolve(long number)
    {
        if (!byNumber.ContainsKey(number) && !isWhollyLoaded)
        {
            root.LoadAll();
            isWhollyLoaded = true;
        }

        return byNumber.GetValueOrDefault(number);
    }

    /// <summary>Makes all changes safe. Each step leads only to what the steps before have made safe; the primary FAT alone is written.</summary>
    public void Sync()
    {
        foreach (var file in emptied.Where(file => file.Size == 0))
        {
            file.Chain.Shrink(0);
        }

        emptied.Clear();
        FatDirectory[] directories = [.. ChangedDirectories];
        Action[] steps =
        [
            () =>
            {
                Cache.WriteAll();
                Array.ForEach(directories, directory => directory.Data.Write(freshOnly: true));
            },
            () => Image.WriteTable(),
            () => Array.ForEach(directories, directory => directory.Data.Write()),
            () => Array.ForEach(directories, directory => directory.WriteRemovals()),
            () =>
            {
                Image.Table.Settle();
                Image.WriteTable();
                Image.WriteFreeCount();
            },
        ];
        foreach (var step in HasChanges ? steps : [])
        {
            step();
            Image.Barrier();
        }

        ChangedDirectories.Clear();
        Epoch++;
    }

    /// <summary>Syncs, brings the other FATs up to date, and marks the volume as clean.</summary>
    public void Unmount()
    {
        foreach (var node in byNumber.Values.Where(node => node.Parent is null && node != root).ToList())
        {
            Discard(node);
        }

        Sync();
        Image.Close();
    }

    /// <summary>In place of an unmount, for a volume that was never synced: it is left as it was found, but for files that were overwritten in place.</summary>
    public void Abandon()
    {
        if (Epoch == 0)
        {
            Image.Unmark();
        }
    }

    /// <summary>A held node can be read and written after its removal, as an open file can.</summary>
    public void Hold(Node node) => Own(node).Holds++;

    public void Release(Node node, long holds = 1)
    {
        var it = Own(node);
        it.Holds -= holds;
        DiscardIfUnused(it);
    }

    /// <summary>The node takes the first of these numbers that is free and valid, or else a new serial.</summary>
    internal void Register(FatNode node, params ReadOnlySpan<long> numbers)
    {
        for (var index = 0; node.Number == 0; index++)
        {
            var number =
                index < numbers.Length ? numbers[index] : Random.Shared.NextInt64(FatNode.FirstSerial, 1L << 53);
            node.Number = number > Node.RootNumber && byNumber.TryAdd(number, node) ? number : 0;
        }
    }

    internal bool TrySyncForSpace()
    {
        if (Options.SyncsForSpace)
        {
            Sync();
        }

        return Options.SyncsForSpace;
    }

    private FatNode Own(Node node) =>
        node is FatNode it && byNumber.GetValueOrDefault(it.Number) == it
            ? it
            : throw new VolumeException(Refusal.Stale, $"{InputException.Quote(node.Name)} no longer exists.");

    private FatNode Writable(Node node) =>
        Options.IsReadOnly
            ? throw new VolumeException(Refusal.ReadOnly, "The volume is mounted read-only.")
            : Own(node);

    private bool TryHave(long clusters) =>
        Image.Table.UsableClusters >= clusters
        || (
            Image.Table.HeldClusters + emptied.Count > 0 && TrySyncForSpace() && Image.Table.UsableClusters >= clusters
        );

    private void Need(long clusters, string name)
    {
        if (!TryHave(clusters))
        {
            throw new VolumeException(
                Refusal.NoSpace,
                $"The volume is full: there is no space left for {InputException.Quote(name)}."
                    + (
                        Image.Table.HeldClusters > 0
                            ? " What is replaced is kept until the new copy is whole, so remove it first."
                            : ""
                    )
            );
        }
    }

    private void DiscardIfUnused(FatNode node)
    {
        if (node is { Parent: null, Holds: <= 0 } && node != root)
        {
            Discard(node);
        }
    }

    private void Discard(FatNode node)
    {
        var chain = node.Chain;
        if (node.Kind == NodeKind.Directory)
        {
            ChangedDirectories.Remove(node.Listing);
        }

        node.Size = 0;
        Cache.Trim(node);
        chain.Shrink(0);
        byNumber.Remove(node.Number);
    }
}
