using StorageLab.Core.Statistics;
using StorageLab.FileSystems.Lfs;
using StorageLab.Traces;

namespace StorageLab.Tests.FileSystems;

/// <summary>
/// A trace of random operations on the files of one directory, with the blocks that each file should end with.
/// </summary>
internal sealed class RandomFileTrace
{
    private const int Names = 30;
    private const int Records = 3000;

    private static readonly Operation[] Operations =
    [
        Operation.Write,
        Operation.Write,
        Operation.Write,
        Operation.Write,
        Operation.Read,
        Operation.Create,
        Operation.Truncate,
        Operation.Remove,
        Operation.Rename,
    ];

    private readonly Dictionary<int, HashSet<int>> blocksByName = [];

    public RandomFileTrace(RandomSource random)
    {
        var builder = new ActivityBuilder([.. Enumerable.Range(0, Names).Select(name => $"{name}")]);
        var nowNs = 0L;
        for (var step = 0; step < Records; step++)
        {
            var record = DrawRecord(random);
            var pauses = random.NextInt(200) == 0;
            nowNs += pauses ? 9_000_000_000 : 1_000_000;
            builder.Add(record with { TimeNs = nowNs });
            UpdateBlocks(record);
        }

        Activity = builder.Build();
    }

    public FileActivity Activity { get; }

    public int ExpectedFiles => blocksByName.Count;

    public int ExpectedBlocks => blocksByName.Values.Sum(blocks => blocks.Count);

    private TraceRecord DrawRecord(RandomSource random)
    {
        var name = random.NextInt(Names);
        var target = random.NextInt(Names);
        var firstBlock = random.NextInt(40);
        var blocks = 1 + random.NextInt(8);
        var exists = blocksByName.ContainsKey(name);
        return new TraceRecord
        {
            Operation = exists ? Operations[random.NextInt(Operations.Length)] : Operation.Create,
            File = name,
            Target = target,
            OffsetBytes = firstBlock * FileActivity.BlockBytes,
            SizeBytes = blocks * FileActivity.BlockBytes,
        };
    }

    private void UpdateBlocks(TraceRecord record)
    {
        blocksByName.TryAdd(record.File, []);
        var blocks = blocksByName[record.File];
        var first = (int)(record.OffsetBytes / FileActivity.BlockBytes);
        var count = (int)(record.SizeBytes / FileActivity.BlockBytes);
        switch (record.Operation)
        {
            case Operation.Write:
                blocks.UnionWith(Enumerable.Range(first, count));
                break;
            case Operation.Truncate:
                blocks.RemoveWhere(block => block >= count);
                break;
            case Operation.Remove:
                blocksByName.Remove(record.File);
                break;
            case Operation.Rename:
                blocksByName.Remove(record.File);
                blocksByName[record.Target] = blocks;
                break;
        }
    }
}
