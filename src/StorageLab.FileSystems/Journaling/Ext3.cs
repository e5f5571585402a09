using System.Runtime.InteropServices;
using StorageLab.Core;
using StorageLab.FileSystems.Groups;
using StorageLab.FileSystems.Host;

namespace StorageLab.FileSystems.Journaling;

/// <summary>
/// ext2 with a journal of data and metadata. A sync commits the blocks that have changed since the last one. When the
/// log is full, a checkpoint writes them to their homes while the program waits.
/// </summary>
/// <remarks>
/// The model is Linux ext3 in its data journaling mode. It stands in for the real ext3 in section 6 of Anand and
/// others, "Avoiding File System Micromanagement with Range Writes".
/// </remarks>
public sealed class Ext3 : IFileSystem
{
    // As in ext3, the log keeps room for a transaction well above the usual size: so many times the latest one.
    private const int HeadroomFactor = 4;

    private readonly GroupFileSystem files;
    private readonly Journal journal;
    private readonly SortedSet<int> changedAddresses = [];
    private readonly List<byte[]> contentBuffers = [];

    /// <summary><paramref name="files"/> must write nothing back by itself, and must place blocks at once.</summary>
    public Ext3(GroupFileSystem files, Journal journal)
    {
        this.files = files;
        this.journal = journal;
        files.Volume.OnChange = address => changedAddresses.Add(address);
    }

    public HostDisk Queue => files.Queue;

    /// <summary>
    /// The number of transactions since the last checkpoint, which recovery would have to bring back.
    /// </summary>
    public int TransactionsInLog { get; private set; }

    public void Perform(in FileCall fileCall)
    {
        var forcesChanges = fileCall.Kind is CallKind.Sync or CallKind.Remount;
        if (forcesChanges && changedAddresses.Count > 0)
        {
            Commit();
        }

        if (fileCall.Kind != CallKind.Sync)
        {
            files.Perform(fileCall);
        }
    }

    private void Commit()
    {
        var blocks = changedAddresses.Count;
        if (!journal.HasRoomFor(blocks) || blocks > Journal.MaxBlocks)
        {
            throw new InputException("A transaction is too large for the journal.");
        }

        journal.Commit(BuildLoggedBlocks());
        TransactionsInLog++;

        // A checkpoint comes only here, between transactions, so that no block goes home before its commit.
        if (!journal.HasRoomFor(HeadroomFactor * blocks))
        {
            Checkpoint();
        }

        changedAddresses.Clear();
    }

    // The simulated file system has no contents, so each block is logged with its own address as its content.
    private List<LoggedBlock> BuildLoggedBlocks()
    {
        while (contentBuffers.Count < changedAddresses.Count)
        {
            contentBuffers.Add(new byte[Journal.BlockBytes]);
        }

        var logged = new List<LoggedBlock>(changedAddresses.Count);
        foreach (var (address, content) in changedAddresses.Zip(contentBuffers))
        {
            MemoryMarshal.Write(content, address);
            logged.Add(new LoggedBlock(address, content));
        }

        return logged;
    }

    private void Checkpoint()
    {
        files.Perform(new FileCall(CallKind.Sync));
        journal.Checkpoint();
        journal.Turnaround?.Invoke();
        TransactionsInLog = 0;
    }
}
