namespace StorageLab.FileSystems.Journaling;

/// <summary>A write-ahead log in the manner of ext3.</summary>
/// <remarks>
/// Transactions follow one another round a ring of blocks, and a superblock names the oldest one that is not yet
/// checkpointed. A transaction takes two writes: a descriptor with the changed blocks and, only once those are safe, a
/// commit block. The platter turns on between them, so on an ordinary drive the second write misses its place and loses
/// a revolution. Anand and others study this in section 6 of their paper on range writes.
/// </remarks>
public sealed partial class Journal
{
    public const int BlockBytes = 4096;

    /// <summary>The greatest number of blocks in a transaction, which is as many as one descriptor can name.</summary>
    public const int MaxBlocks = (BlockBytes / sizeof(long)) - JournalFormat.HeaderWords;

    private readonly IJournalDevice device;
    private readonly int blocks;
    private int head = JournalFormat.RingStart;
    private int usedBlocks;
    private long nextSequence = 1;
    private byte[] buffer = new byte[BlockBytes];

    /// <summary>Starts an empty journal on a device that is all zeros.</summary>
    public Journal(IJournalDevice device, int blocks)
    {
        this.device = device;
        this.blocks = blocks;
        Checkpoint();
    }

    /// <summary>
    /// Called before each write that follows another at once. It stands for the time that the host takes to learn of a
    /// completion and send the next command.
    /// </summary>
    public Action? Turnaround { get; init; }

    /// <summary>Returns the transactions that were committed since the last checkpoint, oldest first.</summary>
    public static List<Transaction> Recover(IJournalDevice device, int blocks) =>
        new JournalRecovery(device, blocks).ReadTransactions();

    public bool HasRoomFor(int loggedBlocks) =>
        usedBlocks + loggedBlocks + JournalFormat.OverheadBlocks <= blocks - JournalFormat.RingStart;

    /// <summary>Logs a transaction, and returns its sequence number once it is safe.</summary>
    public long Commit(IReadOnlyList<LoggedBlock> logged)
    {
        if (logged.Count is 0 or > MaxBlocks || !HasRoomFor(logged.Count))
        {
            throw new InvalidOperationException("The transaction is empty, or has no room. Checkpoint first.");
        }

        Append(BuildDescriptorAndContent(logged));
        Turnaround?.Invoke();
        Append(BuildBlock(JournalBlockKind.Commit, value: 0));

        var sequence = nextSequence;
        nextSequence++;
        return sequence;
    }

    /// <summary>Frees the whole log. Every committed block must be safe at its home.</summary>
    public void Checkpoint()
    {
        device.Write(JournalFormat.SuperblockAddress, BuildBlock(JournalBlockKind.Superblock, value: head));
        usedBlocks = 0;
    }

    /// <summary>Returns so many blocks of zeros, in a buffer that the next call reuses.</summary>
    private Span<byte> TakeBuffer(int count)
    {
        var bytes = count * BlockBytes;
        if (buffer.Length < bytes)
        {
            buffer = new byte[bytes];
        }

        var span = buffer.AsSpan(0, bytes);
        span.Clear();
        return span;
    }

    private Span<byte> BuildBlock(JournalBlockKind kind, long value)
    {
        var block = TakeBuffer(1);
        JournalFormat.WriteHeader(block, new JournalHeader(kind, nextSequence, value));
        return block;
    }

    private Span<byte> BuildDescriptorAndContent(IReadOnlyList<LoggedBlock> logged)
    {
        var data = TakeBuffer(1 + logged.Count);
        var descriptor = data[..BlockBytes];
        JournalFormat.WriteHeader(
            descriptor,
            new JournalHeader(JournalBlockKind.Descriptor, nextSequence, logged.Count)
        );
        for (var index = 0; index < logged.Count; index++)
        {
            var content = data.Slice((1 + index) * BlockBytes, BlockBytes);
            logged[index].Content.Span.CopyTo(content);
            var tag = JournalFormat.Escape(logged[index].Home, content);
            JournalFormat.WriteTag(descriptor, index, tag);
        }

        return data;
    }

    /// <summary>Writes blocks at the head of the ring. That takes two writes if they wrap round its end.</summary>
    private void Append(ReadOnlySpan<byte> data)
    {
        var count = data.Length / BlockBytes;
        var bytesBeforeEnd = Math.Min(count, blocks - head) * BlockBytes;
        device.Write(head, data[..bytesBeforeEnd]);
        if (bytesBeforeEnd < data.Length)
        {
            Turnaround?.Invoke();
            device.Write(JournalFormat.RingStart, data[bytesBeforeEnd..]);
        }

        head = JournalFormat.Advance(head, count, blocks);
        usedBlocks += count;
    }
}
