using StorageLab.Core.Statistics;
using StorageLab.FileSystems.Host;

namespace StorageLab.FileSystems.Loads;

/// <summary>The files of <see cref="FileLoads.PostMark"/>. Each method takes one step, and returns its call.</summary>
internal sealed class MailSpool(RandomSource random)
{
    private const int MinFileBytes = 500;
    private const int MaxFileBytes = 10_000;

    private readonly List<(string Path, int Bytes)> files = [];
    private long filesCreated;

    public FileCall Create()
    {
        var path = $"spool/m{filesCreated}";
        var bytes = MinFileBytes + random.NextInt(MaxFileBytes - MinFileBytes + 1);
        files.Add((path, bytes));
        filesCreated++;
        return new FileCall(CallKind.Write, path, 0, bytes);
    }

    /// <summary>Reads a random file or appends to it. An append of no bytes becomes a read.</summary>
    public FileCall ReadOrAppend()
    {
        var index = random.NextInt(files.Count);
        var (path, bytes) = files[index];
        var reads = random.NextInt(2) == 0;
        var addedBytes = reads ? 0 : random.NextInt(MaxFileBytes - bytes + 1);
        if (addedBytes == 0)
        {
            return new FileCall(CallKind.Read, path, 0, bytes);
        }

        files[index] = (path, bytes + addedBytes);
        return new FileCall(CallKind.Write, path, bytes, addedBytes);
    }

    /// <summary>Creates a file or removes a random one, but never the only one.</summary>
    public FileCall CreateOrRemove()
    {
        var creates = random.NextInt(2) == 0;
        if (creates || files.Count == 1)
        {
            return Create();
        }

        var removed = files.RemoveRandom(random);
        return new FileCall(CallKind.Remove, removed.Path);
    }
}
