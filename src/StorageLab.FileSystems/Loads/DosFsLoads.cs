using StorageLab.Core.Statistics;
using StorageLab.FileSystems.Host;

namespace StorageLab.FileSystems.Loads;

/// <summary>The workloads of Forin and Malan's section 7, for any <see cref="IFileSystem"/>.</summary>
public static class DosFsLoads
{
    /// <summary>Creates a file, writes to it and removes it, again and again.</summary>
    public static IEnumerable<FileCall> CreateAndDelete(int times, long bytes)
    {
        const string Path = "scratch";
        FileCall[] round =
        [
            new(CallKind.Create, Path),
            new(CallKind.Write, Path, 0, bytes),
            new(CallKind.Remove, Path),
        ];
        return Enumerable.Repeat(round, times).SelectMany(calls => calls);
    }

    /// <summary>Copies the tree that these calls made to another top directory, a file at a time.</summary>
    public static IEnumerable<FileCall> CopyTree(IEnumerable<FileCall> tree, string top)
    {
        foreach (var call in tree)
        {
            if (call.Kind == CallKind.Write)
            {
                yield return call with
                {
                    Kind = CallKind.Read,
                };
            }

            var firstSlash = call.Path.IndexOf('/', StringComparison.Ordinal);
            var belowTop = firstSlash < 0 ? "" : call.Path[firstSlash..];
            yield return call with
            {
                Path = top + belowTop,
            };
        }
    }

    /// <summary>Removes the tree that these calls made, a name at a time, as rm -r does.</summary>
    public static IEnumerable<FileCall> RemoveTree(IEnumerable<FileCall> tree) =>
        tree.Reverse().Select(call => new FileCall(CallKind.Remove, call.Path));

    /// <summary>
    /// Each instance makes its files among large spacers, about 5 MB in all. It then picks whole files at random, and
    /// reads two for each that it overwrites. Instances take turns every 4 KiB, so their files lie mixed on the disk.
    /// </summary>
    public static IEnumerable<FileCall> Iostone(int instances, int operations, long seed)
    {
        var numberedCalls = Enumerable
            .Range(0, instances)
            .SelectMany(instance => IostoneInstance.Calls(instance, operations, seed).Index());

        // The sort is stable, so the first calls of all instances come first, in order, and then their second calls.
        return numberedCalls.OrderBy(call => call.Index).Select(call => call.Item);
    }

    /// <summary>
    /// Stands in for years of use. Files with the sizes of a source tree come and go at random, until three times
    /// <paramref name="bytes"/> have been written. About <paramref name="bytes"/> stay.
    /// </summary>
    public static IEnumerable<FileCall> Aging(long bytes, long seed)
    {
        const int Directories = 30;
        const int FilesPerSync = 100;
        var random = new RandomSource(seed, "aging");
        var endlessFiles = FileLoads.Untar(int.MaxValue, seed).Where(call => call.Kind == CallKind.Write);
        var liveFiles = new List<FileCall>();
        var liveBytes = 0L;
        var writtenBytes = 0L;
        foreach (var (index, file) in endlessFiles.Index())
        {
            if (writtenBytes >= 3 * bytes)
            {
                yield break;
            }

            while (liveBytes + file.Bytes > bytes && liveFiles.Count > 0)
            {
                var removed = liveFiles.RemoveRandom(random);
                liveBytes -= removed.Bytes;
                yield return new FileCall(CallKind.Remove, removed.Path);
            }

            var directory = random.NextInt(Directories);
            var write = file with { Path = $"old{directory}/f{index}" };
            liveFiles.Add(write);
            liveBytes += file.Bytes;
            writtenBytes += file.Bytes;
            yield return write;
            yield return index % FilesPerSync == 0 ? new FileCall(CallKind.Sync) : FileCall.Compute(0);
        }
    }
}
