using StorageLab.Core.Statistics;
using StorageLab.FileSystems.Host;

namespace StorageLab.Tests.FileSystems;

/// <summary>
/// Draws random calls on a few dozen paths under /top, and keeps the sizes that the files should then have.
/// </summary>
internal sealed class RandomFileCalls(RandomSource random)
{
    // A write here needs a triple indirect block.
    private const long FarOffset = 5_000_000_000;

    public Dictionary<string, long> ExpectedSizes { get; } = [];

    public FileCall Next()
    {
        var call = Draw();
        UpdateSizes(call);
        return call;
    }

    private FileCall Draw()
    {
        var path = DrawPath();
        var bytes = 1 + (long)Math.Pow(150_000, random.NextDouble());
        var target = DrawPath();
        var size = ExpectedSizes.GetValueOrDefault(path);
        return random.NextInt(12) switch
        {
            < 5 => new FileCall(CallKind.Write, path, DrawWriteOffset(size), bytes) { Process = random.NextInt(40) },
            < 7 => new FileCall(CallKind.Read, path, random.NextLong(size + 1), bytes),
            < 9 => new FileCall(CallKind.Remove, path),
            9 => new FileCall(CallKind.Truncate, path, 0, bytes),
            10 => new FileCall(CallKind.Rename, path) { Target = target },
            _ => new FileCall(random.NextInt(9) == 0 ? CallKind.Remount : CallKind.Stat, path),
        };
    }

    private string DrawPath() => $"/top/d{random.NextInt(4)}/f{random.NextInt(15)}";

    private long DrawWriteOffset(long size)
    {
        if (random.NextInt(40) == 0)
        {
            return FarOffset;
        }

        var appends = random.NextInt(2) == 0;
        return appends ? size : random.NextLong(size + 9000);
    }

    private void UpdateSizes(FileCall call)
    {
        var exists = ExpectedSizes.TryGetValue(call.Path, out var size);
        switch (call.Kind)
        {
            case CallKind.Write:
                ExpectedSizes[call.Path] = Math.Max(size, call.Offset + call.Bytes);
                break;
            case CallKind.Truncate when exists:
                ExpectedSizes[call.Path] = call.Bytes;
                break;
            case CallKind.Rename when exists:
                ExpectedSizes.Remove(call.Path);
                ExpectedSizes[call.Target!] = size;
                break;
            case CallKind.Remove:
                ExpectedSizes.Remove(call.Path);
                break;
        }
    }
}
