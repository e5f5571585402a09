using StorageLab.Core.Statistics;
using StorageLab.FileSystems.Host;

namespace StorageLab.FileSystems.Groups;

/// <summary>A simulated file system of groups: FFS or ext2, by its policy and options. It keeps addresses and times, and no contents.</summary>
public sealed class GroupFileSystem : IFileSystem
{
    private readonly BlockMapper mapper;
    private readonly WriteBack writeBack;
    private readonly FileData data;

    /// <summary>Makes an empty file system, and mounts it with a cold cache.</summary>
    /// <exception cref="Core.InputException">The layout does not suit the drive.</exception>
    public GroupFileSystem(HostDisk queue, GroupLayout layout, AllocationPolicy policy, MountOptions options)
    {
        layout.Checked(queue.Geometry);
        if (
            options.Allocation != AllocationMode.AtOnce
            && (
                layout.FragmentsPerBlock > 1
                || layout.FirstSector % (layout.BlockBytes / queue.Geometry.SectorBytes) != 0
                || options.WritesFullClusters
            )
        )
        {
            throw new ArgumentException(
                "Late placement needs whole blocks, an aligned partition and delayed writes.",
                nameof(options)
            );
        }

        Volume = new Volume(queue, layout, policy, options);
        mapper = new BlockMapper(Volume);
        writeBack = new WriteBack(Volume, mapper);
        data = new FileData(Volume, mapper, writeBack);
        Names = new Names(Volume, mapper);
        Perform(new FileCall(CallKind.Remount));
    }

    public HostDisk Queue => Volume.Queue;

    public GroupLayout Layout => Volume.Layout;

    /// <summary>What users may still write.</summary>
    public long AvailableBytes => (long)Volume.Space.AvailableBlocks * Layout.BlockBytes;

    /// <summary>In the order of a walk through the tree.</summary>
    public IEnumerable<(string Path, long Bytes)> Files =>
        Names.Walk(Names.Root).Where(it => it.Inode.Listing is null).Select(it => (it.Path, it.Inode.Bytes));

    internal Volume Volume { get; }

    internal Names Names { get; }

    /// <inheritdoc cref="GroupSpace.Occupy"/>
    public void Occupy(double share, RandomSource random) => Volume.Space.Occupy(share, random);

    /// <summary>Makes what is there before a workload, by goal and never by range writes, so that all variants start alike. It leaves the cache cold.</summary>
    public void SetUp(IEnumerable<FileCall> calls, Action? tick = null)
    {
        data.Delays = false;
        this.Time(calls.Append(new FileCall(CallKind.Remount)), tick);
        data.Delays = Volume.Options.Allocation != AllocationMode.AtOnce;
    }

    public void Perform(in FileCall fileCall)
    {
        switch (fileCall.Kind)
        {
            case CallKind.MakeDirectory or CallKind.Create:
                Names.FindOrMake(fileCall.Path, fileCall.Kind == CallKind.MakeDirectory, fileCall.Process);
                break;
            case CallKind.Write
                when Names.FindOrMake(fileCall.Path, isDirectory: false, fileCall.Process) is { Listing: null } file:
                file.Process = fileCall.Process;
                data.Write(file, fileCall.Offset, fileCall.Bytes);
                break;
            case CallKind.Read or CallKind.Stat when Names.Find(fileCall.Path) is { Listing: null } file:
                data.Read(file, fileCall.Offset, fileCall.Kind == CallKind.Read ? fileCall.Bytes : 0);
                break;
            case CallKind.Truncate when Names.Find(fileCall.Path) is { Listing: null } file:
                data.Truncate(file, fileCall.Bytes);
                break;
            case CallKind.Remove:
                Names.Remove(fileCall.Path);
                break;
            case CallKind.Rename:
                Names.Rename(fileCall.Path, fileCall.Target!, fileCall.Process);
                break;
            case CallKind.Sync or CallKind.Remount:
                writeBack.Start();
                Queue.Flush();
                if (fileCall.Kind == CallKind.Remount)
                {
                    Volume.Cache.Clear();
                }

                break;
            case CallKind.Compute:
                Queue.Clock.NowMs += fileCall.Ms;
                break;
        }

        writeBack.StartIfDue();
    }

    /// <summary>Where a file lies on the drive, in the file's order. It costs no simulated time.</summary>
    public List<(long Sector, long Sectors)> Extents(string path)
    {
        var file = path.Split('/', StringSplitOptions.RemoveEmptyEntries)
            .Aggregate(Names.Root, (parent, name) => parent.Listing!.Entries[name].Inode);
        var extents = new List<(long Sector, long Sectors)>();
        foreach (
            var block in file
                .Blocks.BlocksIn(0, long.MaxValue)
                .Order()
                .Select(block => (int)block)
                .Where(block => file.Blocks[block] >= 0)
        )
        {
            var sector = Volume.SectorOf(file.Blocks[block]);
            var sectors = Volume.SectorsOf(mapper.FragmentsOf(file, block));
            if (extents is [.., var last] && last.Sector + last.Sectors == sector)
            {
                extents[^1] = (last.Sector, last.Sectors + sectors);
            }
            else
            {
                extents.Add((sector, sectors));
            }
        }

        return extents;
    }

    /// <summary>As fsck would: what the bitmaps and summaries say, against what the inodes hold. Empty if they agree.</summary>
    public IEnumerable<string> Inconsistencies() => Consistency.Check(Volume.Space, Names.Root, mapper);
}
