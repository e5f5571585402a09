using StorageLab.Core.Statistics;
using StorageLab.Disks;
using StorageLab.FileSystems.Groups;
using StorageLab.FileSystems.Host;
using StorageLab.FileSystems.Loads;

namespace StorageLab.Experiments.FileSystems;

/// <summary>
/// Runs workloads on fresh ext2 file systems that differ only in how they write. The options are those of classic ext2.
/// Each method reports progress from time to time, and the callback may throw to cancel it.
/// </summary>
internal sealed record Ext2Bench(Drive Drive, GroupLayout Layout, MountOptions Options, int QueueDepth, long Seed)
{
    public Ext2Comparison Compare(Ext2Workload workload, Action reportProgress)
    {
        var classic = Measure(workload, Options, reportProgress);
        var rangeWrites = Measure(workload, Options with { Allocation = AllocationMode.ByDrive }, reportProgress);
        return new Ext2Comparison(classic, rangeWrites);
    }

    public Ext2Cost Measure(Ext2Workload workload, MountOptions options, Action reportProgress)
    {
        var files = new GroupFileSystem(HostDisk.Tagged(Drive, QueueDepth), Layout, new Ext2Policy(), options);
        files.Occupy(workload.Fullness, new RandomSource(Seed, "earlier files"));
        files.SetUp(workload.SetUp, reportProgress);

        var before = ReadDriveTotals(files.Queue);
        var seconds = files.Time(workload.Calls, reportProgress);
        var after = ReadDriveTotals(files.Queue);

        files.Perform(new FileCall(CallKind.Remount));
        var (piecesPerFile, filesByMiniGroup) = SurveyFiles(files);
        var readBackSeconds = files.Time(FileLoads.ReadAll(files.Files), reportProgress);

        return new Ext2Cost(
            seconds,
            readBackSeconds,
            after.Requests - before.Requests,
            after.SeekSeconds - before.SeekSeconds,
            after.RotationSeconds - before.RotationSeconds,
            piecesPerFile,
            filesByMiniGroup
        );
    }

    private static DriveTotals ReadDriveTotals(HostDisk queue)
    {
        var totals = queue.Totals;
        var seekSeconds = totals.MeanSeekMs * totals.Requests / 1e3;
        var rotationSeconds = totals.MeanRotationMs * totals.Requests / 1e3;
        return new DriveTotals(totals.Requests, seekSeconds, rotationSeconds);
    }

    private (double PiecesPerFile, int[] FilesByMiniGroup) SurveyFiles(GroupFileSystem files)
    {
        var filesByMiniGroup = new int[Ext2Policy.MiniGroups];
        var pieces = 0L;
        foreach (var file in files.Files)
        {
            var extents = files.Extents(file.Path);
            if (extents.Count == 0)
            {
                continue;
            }

            var firstBlock = (int)(extents[0].Sector * Drive.Geometry.SectorBytes / Layout.BlockBytes);
            var miniGroup = Ext2Policy.MiniGroupOf(Layout, firstBlock) % Ext2Policy.MiniGroups;
            filesByMiniGroup[miniGroup]++;
            pieces += extents.Count;
        }

        return ((double)pieces / filesByMiniGroup.Sum(), filesByMiniGroup);
    }

    private readonly record struct DriveTotals(long Requests, double SeekSeconds, double RotationSeconds);
}
