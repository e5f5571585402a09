using System.Runtime.InteropServices;
using StorageLab.Core;
using StorageLab.Traces;

namespace StorageLab.FileSystems.Lfs;

/// <summary>
/// Turns records, in time order, into <see cref="FileActivity"/>. A file that the trace does not create was there before, with the blocks that the trace touches.
/// </summary>
/// <param name="fileNames">The names that records' files refer to; null for a block trace, in which each device is one file without an inode.</param>
/// <param name="expectedRecords">Sets memory aside at once, which is quicker than growing.</param>
public sealed class ActivityBuilder(IReadOnlyList<string>? fileNames, long expectedRecords = 0)
{
    private const int MaxItems = 40_000_000;
    private const int MaxSteps = 100_000_000;
    private const int BlocksPerExtent = 256;

    private readonly List<Item> items = [];
    private readonly List<LogStep> steps = new((int)Math.Min(MaxSteps, 4 * expectedRecords));
    private readonly Dictionary<int, Node> devices = [];
    private readonly Dictionary<(int Device, long Extent), int> extents = [];
    private readonly Dictionary<int, NameEntry> roots = [];
    private int files;
    private long? firstNs;
    private double nowMs;

    /// <summary>Reads and writes that name no file, a removed one, or no offset or bytes on a device.</summary>
    public long LeftOut { get; private set; }

    /// <exception cref="InputException">The trace touches too much.</exception>
    public void Add(in TraceRecord record)
    {
        nowMs = (record.TimeNs - (firstNs ??= record.TimeNs)) / 1e6;
        var before = steps.Count;
        if (fileNames is null)
        {
            AddOnDevice(record);
        }
        else if (record.File != TraceRecord.None)
        {
            AddOnFile(record);
        }

        LeftOut += record.IsRequest && steps.Count == before ? 1 : 0;
        if (steps.Count > before)
        {
            steps[^1] = steps[^1] with { EndsRecord = true };
        }
    }

    public FileActivity Build() => new(items, steps, files);

    private static long BlocksFor(long bytes) => (bytes + FileActivity.BlockBytes - 1) / FileActivity.BlockBytes;

    private static InputException TooMuch() =>
        new("The trace touches more than 160 GB, or in more than 100 million pieces. Select some devices or a window.");

    private void AddOnDevice(in TraceRecord record)
    {
        if (record is not { OffsetBytes: >= 0, SizeBytes: > 0 })
        {
            return;
        }

        var device = CollectionsMarshal.GetValueRefOrAddDefault(devices, record.Device, out _) ??= new Node(
            record.Device,
            TraceRecord.None,
            isInitial: true
        );
        if (record.IsRequest)
        {
            Transfer(device, record);
        }
        else if (record.Operation == Operation.Trim)
        {
            FreeBlocks(
                device,
                BlocksFor(record.OffsetBytes),
                (record.OffsetBytes + record.SizeBytes) / FileActivity.BlockBytes
            );
        }
    }

    private void AddOnFile(in TraceRecord record)
    {
        var root = CollectionsMarshal.GetValueRefOrAddDefault(roots, record.Device, out _) ??= new NameEntry();
        var (parent, entry) = root.Find(fileNames![record.File]);
        switch (record.Operation)
        {
            case Operation.MakeDirectory:
                entry.IsNew = true;
                ChangeDirectory(entry);
                ChangeDirectory(parent);
                break;
            case Operation.Remove or Operation.RemoveDirectory:
                Remove(entry);
                ChangeDirectory(parent);
                break;
            case Operation.Rename:
                ChangeDirectory(parent);
                if (
                    record.Target != TraceRecord.None
                    && root.Find(fileNames[record.Target]) is var (targetParent, target)
                    && target != entry
                )
                {
                    Remove(target);
                    entry.MoveTo(target);
                    ChangeDirectory(targetParent);
                }

                break;
            default:
                Access(record, parent, entry);
                break;
        }
    }

    private void Access(in TraceRecord record, NameEntry parent, NameEntry entry)
    {
        var changes = record.Operation is Operation.Write or Operation.Create or Operation.Truncate;
        entry.IsNew |= entry.File is null && record.Operation == Operation.Create;
        if (entry is { File: null, IsNew: true })
        {
            if (!changes)
            {
                return;
            }

            ChangeDirectory(parent);
        }

        var file = entry.File ??= NewFile(isInitial: !entry.IsNew);
        Emit(StepKind.Read, file.Inode);
        if (record.IsRequest)
        {
            Transfer(
                file,
                record with
                {
                    OffsetBytes = Math.Max(0, record.OffsetBytes),
                    SizeBytes = record.OffsetBytes < 0 ? Math.Max(1, record.SizeBytes) : record.SizeBytes,
                }
            );
        }
        else if (record.Operation == Operation.Truncate)
        {
            var kept = BlocksFor(record.SizeBytes > 0 ? record.SizeBytes : Math.Max(0, record.OffsetBytes));
            FreeBlocks(file, kept, long.MaxValue);
            file.InitialBlocks = Math.Min(file.InitialBlocks, kept);
        }

        if (changes)
        {
            Emit(StepKind.Update, file.Inode);
        }
    }

    private void Remove(NameEntry entry)
    {
        foreach (var node in new[] { entry.File, entry.Directory }.OfType<Node>())
        {
            FreeBlocks(node, 0, long.MaxValue);
            Emit(StepKind.Free, node.Inode);
        }

        entry.MoveTo(new NameEntry());
    }

    private void ChangeDirectory(NameEntry entry)
    {
        if (entry.Directory is null)
        {
            entry.Directory = NewFile(!entry.IsNew);
            entry.Directory.Blocks[0] = NewItem(entry.Directory.Number, FileActivity.BlockBytes, !entry.IsNew);
        }

        Emit(StepKind.Read, entry.Directory.Blocks[0]);
        Emit(StepKind.Update, entry.Directory.Blocks[0]);
        Emit(StepKind.Update, entry.Directory.Inode);
    }

    private Node NewFile(bool isInitial) => new(files, NewItem(files++, FileActivity.InodeBytes, isInitial), isInitial);

    private int NewItem(int file, short bytes, bool isInitial)
    {
        items.Add(items.Count < MaxItems ? new Item(file, bytes, isInitial) : throw TooMuch());
        return items.Count - 1;
    }

    private void Transfer(Node file, in TraceRecord record)
    {
        var kind = record.Operation == Operation.Write ? StepKind.Write : StepKind.Read;
        var first = record.OffsetBytes / FileActivity.BlockBytes;
        var end = record.SizeBytes == 0 ? 0 : BlocksFor(record.OffsetBytes + record.SizeBytes);
        for (var block = end - first <= MaxItems ? first : throw TooMuch(); block < end; block++)
        {
            ref var item = ref file.Blocks[block];
            if (item != BlockTable.None)
            {
                Emit(kind, item);
            }
            else if (kind == StepKind.Write || block < file.InitialBlocks)
            {
                Emit(
                    kind,
                    item = NewItem(
                        fileNames is null ? ExtentOf(file.Number, block) : file.Number,
                        FileActivity.BlockBytes,
                        block < file.InitialBlocks
                    )
                );
            }
        }
    }

    private int ExtentOf(int device, long block)
    {
        ref var extent = ref CollectionsMarshal.GetValueRefOrAddDefault(
            extents,
            (device, block / BlocksPerExtent),
            out var isKnown
        );
        return extent = isKnown ? extent : files++;
    }

    // A device's trimmed block keeps its item, so that a later write does not take it for one that was there before.
    private void FreeBlocks(Node file, long first, long end)
    {
        foreach (var block in file.Blocks.BlocksIn(first, end))
        {
            Emit(StepKind.Free, file.Blocks[block]);
            if (fileNames is not null)
            {
                file.Blocks[block] = BlockTable.None;
            }
        }
    }

    private void Emit(StepKind kind, int item)
    {
        if (
            steps is [.., { EndsRecord: false, Count: < ushort.MaxValue } last]
            && last.Kind == kind
            && last.First + last.Count == item
        )
        {
            steps[^1] = last with { Count = (ushort)(last.Count + 1) };
        }
        else
        {
            steps.Add(steps.Count < MaxSteps ? new LogStep(nowMs, item, 1, kind) : throw TooMuch());
        }
    }
}
