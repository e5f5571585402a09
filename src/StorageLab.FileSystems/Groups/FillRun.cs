using StorageLab.Core.Statistics;
using StorageLab.Disks;
using StorageLab.FileSystems.Host;

namespace StorageLab.FileSystems.Groups;

/// <summary>One step of filling: the large file's rates in MB/s, and where it and the filler after it lay.</summary>
public sealed record FillStep(
    long FreeBytes,
    double WriteRate,
    double ReadRate,
    List<(long Sector, long Sectors)> Extents,
    List<(long Sector, long Sectors)> FillerExtents
);

/// <summary>Van Meter's experiment (section 5.1): write a large file, remount, read it, remove it, add a filler, and again while there is room.</summary>
public sealed record FillRun(
    Drive Drive,
    GroupLayout Layout,
    FfsPolicy Policy,
    MountOptions Options,
    long FileBytes,
    long FillerBytes
)
{
    /// <inheritdoc cref="Disks.Simulation.QueuedDisk.TurnaroundMs"/>
    public double TurnaroundMs { get; init; }

    /// <summary>The allocator depends on the state alone, so runs differ only in the platters' angle and in when the periodic write-back falls.</summary>
    public IEnumerable<FillStep> Steps(RandomSource random)
    {
        const string Large = "bonnie";
        var files = new GroupFileSystem(HostDisk.Elevator(Drive, TurnaroundMs), Layout, Policy, Options);
        double Rate(CallKind call)
        {
            files.Time([
                FileCall.Compute(random.NextDouble() * Options.WriteBackEveryMs),
                new FileCall(CallKind.Remount),
            ]);
            return FileBytes / 1e6 / files.Time([new FileCall(call, Large, 0, FileBytes)]);
        }

        for (var step = 0; Fits(FileBytes, files); step++)
        {
            var free = files.AvailableBytes;
            var writeRate = Rate(CallKind.Write);
            var readRate = Rate(CallKind.Read);
            var extents = files.Extents(Large);
            files.Perform(new FileCall(CallKind.Remove, Large));
            var hasRoom = Fits(FillerBytes, files);
            files.Time(hasRoom ? [new FileCall(CallKind.Write, $"fill{step}", 0, FillerBytes)] : []);
            yield return new FillStep(free, writeRate, readRate, extents, hasRoom ? files.Extents($"fill{step}") : []);
            if (!hasRoom)
            {
                break;
            }
        }
    }

    // With its indirect blocks, and one for the directory to grow.
    private bool Fits(long bytes, GroupFileSystem files) =>
        bytes + (2 * bytes / Layout.PointersPerBlock) + (5L * Layout.BlockBytes) <= files.AvailableBytes;
}
