using StorageLab.FileSystems.Host;
using StorageLab.FileSystems.Loads;

namespace StorageLab.Experiments.DosFs;

/// <summary>
/// Runs the paper's tests on one file system. Each starts with a cold cache, ends with a sync, and cleans up after
/// itself. Times are in seconds.
/// </summary>
/// <param name="settings">The host's costs and the seed.</param>
/// <param name="reportProgress">Is called from time to time, and may throw to cancel a test.</param>
internal sealed class ThroughputBench(IFileSystem files, FsThroughputSettings settings, Action reportProgress)
{
    private const int CreateAndDeleteRounds = 100;
    private const int IostoneOperations = 3000;

    // The timed calls pay the host's costs. Those that prepare or clean up do not.
    private readonly SlowHost slowHost = new(files, settings.CallMs, settings.CopyMbPerSecond);

    public void Age(long bytes) => Prepare(DosFsLoads.Aging(bytes, settings.Seed));

    public SequentialRates MeasureSequential(long bytes)
    {
        var writeSeconds = Time([new FileCall(CallKind.Write, "large", 0, bytes)]);
        var readSeconds = Time([new FileCall(CallKind.Read, "large", 0, bytes)]);
        Remove("large");

        var kilobytes = bytes / 1e3;
        return new SequentialRates(kilobytes / writeSeconds, kilobytes / readSeconds);
    }

    /// <summary>Returns the mean time to create one file and delete it.</summary>
    public double TimeCreateAndDelete(long bytes) =>
        Time(DosFsLoads.CreateAndDelete(CreateAndDeleteRounds, bytes)) / CreateAndDeleteRounds;

    /// <summary>Unpacks about 1 MB in 194 files, as the paper does.</summary>
    public double TimeUntar()
    {
        var seconds = Time(FileLoads.Untar(194, settings.Seed, "tar", medianBytes: 2000));
        Remove("tar");
        return seconds;
    }

    /// <summary>Copies a tree of about 5 MB in 450 files, and then removes the original.</summary>
    public (double CopySeconds, double RemoveSeconds) TimeTree()
    {
        var tree = FileLoads.Untar(450, settings.Seed, "tree").ToList();
        Prepare(tree);
        var copySeconds = Time(DosFsLoads.CopyTree(tree, "copy"));
        var removeSeconds = Time(DosFsLoads.RemoveTree(tree));
        Remove("copy");
        return (copySeconds, removeSeconds);
    }

    public double TimeIostone(int instances)
    {
        var seconds = Time(DosFsLoads.Iostone(instances, IostoneOperations, settings.Seed));
        Remove(Enumerable.Range(0, instances).Select(instance => $"io{instance}"));
        return seconds;
    }

    private double Time(IEnumerable<FileCall> calls)
    {
        Prepare([]);
        return slowHost.Time(calls, reportProgress);
    }

    private void Remove(params IEnumerable<string> paths) =>
        Prepare(paths.Select(path => new FileCall(CallKind.Remove, path)));

    /// <summary>Performs calls that are no part of a test, and then remounts, which empties the cache.</summary>
    private void Prepare(IEnumerable<FileCall> calls) =>
        files.Time(calls.Append(new FileCall(CallKind.Remount)), reportProgress);
}
