using StorageLab.Core.Statistics;
using StorageLab.FileSystems.Host;

namespace StorageLab.FileSystems.Loads;

/// <summary>The workloads of Forin and Malan's section 7, for any <see cref="IFileSystem"/>.</summary>
public static class DosFsLoads
{
    private const int Spacers = 8;
    private const int SpacerBytes = 512 << 10;

    // 404 files: 192 of a sector or less, 40 from 8 to 16 KiB, and 12 larger, as the paper counts them.
    private static readonly int[] IostoneBytes =
    [
        .. new[] { 128, 64, 64, 64, 32, 32, 8, 4, 8 }.SelectMany(
            (count, step) => Enumerable.Repeat(256 << step, count)
        ),
    ];

    public static IEnumerable<FileCall> CreateAndDelete(int times, long bytes) =>
        Enumerable
            .Repeat<FileCall[]>(
                [
                    new(CallKind.Create, "scratch"),
                    new(CallKind.Write, "scratch", 0, bytes),
                    new(CallKind.Remove, "scratch"),
                ],
                times
            )
            .SelectMany(calls => calls);

    /// <summary>Copies the tree that these calls made to another top directory, a file at a time.</summary>
    public static IEnumerable<FileCall> CopyTree(IEnumerable<FileCall> tree, string top) =>
        tree.SelectMany(call =>
            call with { Path = top + call.Path[(call.Path + "/").IndexOf('/', StringComparison.Ordinal)..] } is var copy
            && call.Kind == CallKind.Write
                ? [call with { Kind = CallKind.Read }, copy]
                : new[] { copy }
        );

    /// <summary>As rm -r does, a name at a time.</summary>
    public static IEnumerable<FileCall> RemoveTree(IEnumerable<FileCall> tree) =>
        tree.Reverse().Select(call => new FileCall(CallKind.Remove, call.Path));

    /// <summary>
    /// Each instance makes its files among large spacers, about 5 MB in all, and then reads two for each that it overwrites, whole and at random.
    /// Instances take turns every 4 KiB, so their files lie mixed.
    /// </summary>
    public static IEnumerable<FileCall> Iostone(int instances, int operations, long seed)
    {
        IEnumerable<FileCall> One(int instance)
        {
            var random = new RandomSource(seed, $"iostone {instance}");
            int[] sizes =
            [
                .. IostoneBytes.Concat(Enumerable.Repeat(SpacerBytes, Spacers)).OrderBy(_ => random.NextDouble()),
            ];
            int[] used = [.. Enumerable.Range(0, sizes.Length).Where(file => sizes[file] != SpacerBytes)];
            return Enumerable
                .Range(0, sizes.Length)
                .Select(file => (File: file, Kind: CallKind.Write))
                .Concat(
                    Enumerable
                        .Range(0, operations)
                        .Select(step =>
                            (
                                File: used[random.NextInt(used.Length)],
                                Kind: step % 3 == 2 ? CallKind.Write : CallKind.Read
                            )
                        )
                )
                .SelectMany(it =>
                    Enumerable
                        .Range(0, (sizes[it.File] + 4095) / 4096)
                        .Select(piece => new FileCall(
                            it.Kind,
                            $"io{instance}/f{it.File}",
                            piece * 4096,
                            Math.Min(4096, sizes[it.File])
                        )
                        {
                            Process = instance,
                        })
                );
        }

        return Enumerable
            .Range(0, instances)
            .SelectMany(instance => One(instance).Index())
            .OrderBy(call => call.Index)
            .Select(call => call.Item);
    }

    /// <summary>Years of use in brief: files of a source tree's sizes come and go, at random, until three times <paramref name="bytes"/> have been written. That much stays.</summary>
    public static IEnumerable<FileCall> Aging(long bytes, long seed)
    {
        const int Directories = 30;
        var random = new RandomSource(seed, "aging");
        var live = new List<FileCall>();
        var liveBytes = 0L;
        var written = 0L;
        foreach (
            var (index, file) in FileLoads
                .Untar(int.MaxValue, seed)
                .Where(call => call.Kind == CallKind.Write)
                .TakeWhile(_ => written < 3 * bytes)
                .Index()
        )
        {
            for (; liveBytes + file.Bytes > bytes && live.Count > 0; live.RemoveAt(live.Count - 1))
            {
                var pick = random.NextInt(live.Count);
                yield return new FileCall(CallKind.Remove, live[pick].Path);
                (liveBytes, live[pick]) = (liveBytes - live[pick].Bytes, live[^1]);
            }

            live.Add(file with { Path = $"old{random.NextInt(Directories)}/f{index}" });
            (liveBytes, written) = (liveBytes + file.Bytes, written + file.Bytes);
            yield return live[^1];
            yield return new FileCall(index % 100 == 0 ? CallKind.Sync : CallKind.Compute);
        }
    }
}
