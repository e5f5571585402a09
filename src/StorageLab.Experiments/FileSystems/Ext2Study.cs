using StorageLab.Core.Statistics;
using StorageLab.Disks;
using StorageLab.FileSystems.Groups;
using StorageLab.FileSystems.Host;
using StorageLab.FileSystems.Loads;

namespace StorageLab.Experiments.FileSystems;

/// <summary>What one workload cost on one kind of ext2.</summary>
/// <param name="Seconds">Until all of it is on the disk.</param>
/// <param name="ReadBackSeconds">To read every file afterwards, in the order of the tree, with a cold cache.</param>
/// <param name="Requests">That the drive served during the workload.</param>
/// <param name="SeekSeconds">Of the drive's time.</param>
/// <param name="RotationSeconds">Of the drive's time.</param>
/// <param name="PiecesPerFile">The mean over the files that have data.</param>
/// <param name="FilesByMiniGroup">Where the files start, whichever their group.</param>
internal sealed record Ext2Outcome(
    double Seconds,
    double ReadBackSeconds,
    long Requests,
    double SeekSeconds,
    double RotationSeconds,
    double PiecesPerFile,
    int[] FilesByMiniGroup
);

internal sealed record Ext2Pair(Ext2Outcome Classic, Ext2Outcome Ranged)
{
    public double GainPercent => 100 * (1 - (Ranged.Seconds / Classic.Seconds));

    public double ReadBackCostPercent => 100 * ((Ranged.ReadBackSeconds / Classic.ReadBackSeconds) - 1);
}

/// <summary>Runs workloads on fresh file systems that differ only in how they write.</summary>
internal sealed record Ext2Study(Drive Drive, GroupLayout Layout, MountOptions Options, int Depth, long Seed)
{
    public double Fullness { get; init; }

    public IEnumerable<FileCall> SetUp { get; init; } = [];

    public Ext2Study With(MountOptions options) => this with { Options = options };

    public Ext2Pair Compare(IEnumerable<FileCall> calls, Action tick) =>
        new(Run(calls, tick), With(Options with { Allocation = AllocationMode.ByDrive }).Run(calls, tick));

    public Ext2Outcome Run(IEnumerable<FileCall> calls, Action tick)
    {
        var files = new GroupFileSystem(HostDisk.Tagged(Drive, Depth), Layout, new Ext2Policy(), Options);
        files.Occupy(Fullness, new RandomSource(Seed, "earlier files"));
        files.SetUp(SetUp, tick);
        var totals = files.Queue.Totals;
        (long Requests, double Seek, double Rotation) Sums() =>
            (totals.Requests, totals.MeanSeekMs * totals.Requests / 1e3, totals.MeanRotationMs * totals.Requests / 1e3);
        var before = Sums();
        var seconds = files.Time(calls, tick);
        var after = Sums();
        files.Perform(new FileCall(CallKind.Remount));
        var byMiniGroup = new int[Ext2Policy.MiniGroups];
        var pieces = 0L;
        foreach (
            var extents in files.Files.Select(file => files.Extents(file.Path)).Where(extents => extents.Count > 0)
        )
        {
            byMiniGroup[
                Ext2Policy.MiniGroupOf(
                    Layout,
                    (int)(extents[0].Sector * Drive.Geometry.SectorBytes / Layout.BlockBytes)
                ) % Ext2Policy.MiniGroups
            ]++;
            pieces += extents.Count;
        }

        return new Ext2Outcome(
            seconds,
            files.Time(FileLoads.ReadAll(files.Files), tick),
            after.Requests - before.Requests,
            after.Seek - before.Seek,
            after.Rotation - before.Rotation,
            (double)pieces / byMiniGroup.Sum(),
            byMiniGroup
        );
    }
}
