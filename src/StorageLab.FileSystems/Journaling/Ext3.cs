using StorageLab.Core;
using StorageLab.FileSystems.Groups;
using StorageLab.FileSystems.Host;

namespace StorageLab.FileSystems.Journaling;

/// <summary>ext2 with a journal of data and metadata. A sync commits the blocks changed since the last one. They go to their homes when the log is full, while the program waits.</summary>
public sealed class Ext3 : IFileSystem
{
    private readonly GroupFileSystem files;
    private readonly Journal journal;
    private readonly SortedSet<int> changed = [];
    private readonly List<byte[]> contents = [];

    /// <summary><paramref name="files"/> must write nothing back by itself, and place blocks at once.</summary>
    public Ext3(GroupFileSystem files, Journal journal)
    {
        this.files = files;
        this.journal = journal;
        files.Volume.OnChange = address => changed.Add(address);
    }

    public HostDisk Queue => files.Queue;

    /// <summary>Those committed since the last checkpoint: what a crash would have to bring back.</summary>
    public int TransactionsInLog { get; private set; }

    public void Perform(in FileCall fileCall)
    {
        if (fileCall.Kind is CallKind.Sync or CallKind.Remount && changed.Count > 0)
        {
            Commit();
        }

        if (fileCall.Kind != CallKind.Sync)
        {
            files.Perform(fileCall);
        }
    }

    // The simulated file system has no contents, so each block is logged as its own address.
    private void Commit()
    {
        if (!journal.HasRoomFor(changed.Count) || changed.Count > Journal.MaxBlocks)
        {
            throw new InputException("A transaction is too large for the journal.");
        }

        contents.AddRange(
            Enumerable.Range(0, Math.Max(0, changed.Count - contents.Count)).Select(_ => new byte[Journal.BlockBytes])
        );
        journal.Commit([
            .. changed.Zip(contents, (address, content) =>
                new LoggedBlock(address, BitConverter.TryWriteBytes(content, address) ? content : null)
            ),
        ]);
        TransactionsInLog++;

        // Between transactions, so that no block goes home before its commit. As in ext3, room is kept for a transaction well above the usual size.
        if (!journal.HasRoomFor(4 * changed.Count))
        {
            files.Perform(new FileCall(CallKind.Sync));
            journal.Checkpoint();
            journal.Turnaround?.Invoke();
            TransactionsInLog = 0;
        }

        changed.Clear();
    }
}
