using StorageLab.DosFs.Fat;
using StorageLab.FileSystems.Dos;
using StorageLab.FileSystems.Host;
using StorageLab.FileSystems.Loads;

namespace StorageLab.Experiments.DosFs;

/// <summary>The paper's tests on one file system. Each starts with a cold cache, ends with a sync, and cleans up after itself. Times are in seconds.</summary>
internal sealed class ThroughputBench(IFileSystem files, Func<IFileSystem, IFileSystem> host, long seed, Action tick)
{
    private const int Rounds = 100;
    private const int IostoneOperations = 3000;

    private readonly IFileSystem slow = host(files);

    public void Age(long bytes) => Prepare(DosFsLoads.Aging(bytes, seed));

    /// <summary>DosFs is mounted anew with other options. FFS has none to choose.</summary>
    public ThroughputBench Mounted(Func<FatOptions, FatOptions> change)
    {
        if (files is SimulatedDosFs dosFs)
        {
            dosFs.Options = change(dosFs.Options);
        }

        return this;
    }

    /// <summary>In kB/s.</summary>
    public (double Write, double Read) Sequential(long bytes)
    {
        var rates = (
            bytes / 1e3 / Time([new FileCall(CallKind.Write, "large", 0, bytes)]),
            bytes / 1e3 / Time([new FileCall(CallKind.Read, "large", 0, bytes)])
        );
        Prepare([new FileCall(CallKind.Remove, "large")]);
        return rates;
    }

    public double CreateAndDelete(long bytes) => Time(DosFsLoads.CreateAndDelete(Rounds, bytes)) / Rounds;

    /// <summary>About 1 MB in 194 files, as in the paper.</summary>
    public double Untar() => Removing(["tar"], Time(FileLoads.Untar(194, seed, "tar", medianBytes: 2000)));

    /// <summary>Of about 5 MB in 450 files.</summary>
    public (double Copy, double Remove) Tree()
    {
        var tree = FileLoads.Untar(450, seed, "tree").ToList();
        Prepare(tree);
        return Removing(["copy"], (Time(DosFsLoads.CopyTree(tree, "copy")), Time(DosFsLoads.RemoveTree(tree))));
    }

    public double Iostone(int instances) =>
        Removing(
            Enumerable.Range(0, instances).Select(instance => $"io{instance}"),
            Time(DosFsLoads.Iostone(instances, IostoneOperations, seed))
        );

    private double Time(IEnumerable<FileCall> calls)
    {
        Prepare([]);
        return slow.Time(calls, tick);
    }

    private void Prepare(IEnumerable<FileCall> calls) => files.Time(calls.Append(new FileCall(CallKind.Remount)), tick);

    private T Removing<T>(IEnumerable<string> paths, T result)
    {
        Prepare(paths.Select(path => new FileCall(CallKind.Remove, path)));
        return result;
    }
}
