namespace StorageLab.FileSystems.Journaling;

/// <summary>Reads the committed transactions back from a journal's device.</summary>
internal sealed class JournalRecovery(IJournalDevice device, int blocks)
{
    public List<Transaction> ReadTransactions()
    {
        var transactions = new List<Transaction>();
        var firstBlock = device.Read(JournalFormat.SuperblockAddress);
        var header = JournalFormat.ReadHeader(firstBlock);
        if (header is not { Kind: JournalBlockKind.Superblock } superblock || !IsInRing(superblock.Value))
        {
            return transactions;
        }

        // What lies beyond the last commit is from an earlier lap, and has a lower sequence number.
        var start = (int)superblock.Value;
        var sequence = superblock.Sequence;
        while (true)
        {
            var transaction = ReadTransaction(start, sequence);
            if (transaction is null)
            {
                return transactions;
            }

            transactions.Add(transaction);
            start = JournalFormat.Advance(start, transaction.Blocks.Count + JournalFormat.OverheadBlocks, blocks);
            sequence++;
        }
    }

    private static bool IsKind(JournalHeader? header, JournalBlockKind kind, long sequence) =>
        header?.Kind == kind && header.Value.Sequence == sequence;

    private bool IsInRing(long block) => block >= JournalFormat.RingStart && block < blocks;

    /// <summary>
    /// Returns the transaction that starts here, or null unless it has this number and was committed.
    /// </summary>
    private Transaction? ReadTransaction(int start, long sequence)
    {
        var descriptor = device.Read(start);
        var header = JournalFormat.ReadHeader(descriptor);
        var count = header?.Value ?? 0;
        if (!IsKind(header, JournalBlockKind.Descriptor, sequence) || count is < 1 or > Journal.MaxBlocks)
        {
            return null;
        }

        var tags = JournalFormat.ReadTags(descriptor, (int)count);
        var logged = new List<LoggedBlock>();
        for (var index = 0; index < tags.Length; index++)
        {
            var content = ReadAfter(start, 1 + index).ToArray();
            logged.Add(JournalFormat.Unescape(tags[index], content));
        }

        var commitBlock = ReadAfter(start, 1 + tags.Length);
        var commit = JournalFormat.ReadHeader(commitBlock);
        return IsKind(commit, JournalBlockKind.Commit, sequence) ? new Transaction(sequence, logged) : null;
    }

    private ReadOnlySpan<byte> ReadAfter(int start, int distance) =>
        device.Read(JournalFormat.Advance(start, distance, blocks));
}
