using StorageLab.Core.Statistics;
using StorageLab.FileSystems.Host;

namespace StorageLab.FileSystems.Loads;

/// <summary>One process of the workload <see cref="DosFsLoads.Iostone"/>.</summary>
internal static class IostoneInstance
{
    private const int SmallestFileBytes = 256;
    private const int Spacers = 8;
    private const int SpacerBytes = 512 << 10;
    private const int BytesPerCall = 4096;

    // The number of files of each size, from the smallest on. Each size is twice the one before. That makes 404 files,
    // as Forin and Malan count them: 192 of a sector or less, 40 from 8 to 16 KiB, and 12 larger.
    private static readonly int[] FilesOfEachSize = [128, 64, 64, 64, 32, 32, 8, 4, 8];

    public static IEnumerable<FileCall> Calls(int instance, int operations, long seed)
    {
        var random = new RandomSource(seed, $"iostone {instance}");
        var sizes = ShuffleSizes(random);
        foreach (var (kind, file) in ChooseTransfers(sizes, operations, random))
        {
            var path = $"io{instance}/f{file}";
            var callBytes = Math.Min(BytesPerCall, sizes[file]);
            for (var offset = 0; offset < sizes[file]; offset += BytesPerCall)
            {
                yield return new FileCall(kind, path, offset, callBytes) { Process = instance };
            }
        }
    }

    private static int[] ShuffleSizes(RandomSource random)
    {
        var files = FilesOfEachSize.SelectMany((count, step) => Enumerable.Repeat(SmallestFileBytes << step, count));
        var spacers = Enumerable.Repeat(SpacerBytes, Spacers);
        return [.. files.Concat(spacers).OrderBy(_ => random.NextDouble())];
    }

    /// <summary>Writes every file once. The operations that follow leave the spacers alone.</summary>
    private static IEnumerable<(CallKind Kind, int File)> ChooseTransfers(
        int[] sizes,
        int operations,
        RandomSource random
    )
    {
        for (var file = 0; file < sizes.Length; file++)
        {
            yield return (CallKind.Write, file);
        }

        var usedFiles = Enumerable.Range(0, sizes.Length).Where(file => sizes[file] != SpacerBytes).ToArray();
        foreach (var operation in Enumerable.Range(0, operations))
        {
            var kind = operation % 3 == 2 ? CallKind.Write : CallKind.Read;
            yield return (kind, usedFiles[random.NextInt(usedFiles.Length)]);
        }
    }
}
