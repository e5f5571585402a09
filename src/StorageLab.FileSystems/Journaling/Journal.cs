using System.Runtime.InteropServices;

namespace StorageLab.FileSystems.Journaling;

/// <summary>A block of the file system, by its address, with its new content.</summary>
public readonly record struct LoggedBlock(long Home, ReadOnlyMemory<byte> Content);

public sealed record Transaction(long Sequence, IReadOnlyList<LoggedBlock> Blocks);

/// <summary>
/// A write-ahead log in the manner of ext3. Block 0 names the oldest transaction that is not yet checkpointed; the others form a ring. A transaction is a descriptor and
/// its blocks and, only once those are safe, a commit block. Each of the journal's own blocks starts with three 64-bit words: a magic number, its kind and a sequence number.
/// </summary>
public sealed partial class Journal
{
    public const int BlockBytes = 4096;

    /// <summary>As many as one descriptor can name.</summary>
    public const int MaxBlocks = (BlockBytes / sizeof(long)) - FirstTag;

    internal const long Magic = 0x4C4E_524A_4241_4C53;

    private const int FirstTag = 4;

    private readonly IJournalDevice device;
    private readonly int blocks;
    private int head = 1;
    private int used;
    private long sequence = 1;
    private byte[] buffer = new byte[BlockBytes];

    /// <summary>Starts an empty journal on a device that is all zeros.</summary>
    public Journal(IJournalDevice device, int blocks)
    {
        this.device = device;
        this.blocks = blocks;
        Checkpoint();
    }

    private enum Kind : long
    {
        Superblock = 1,
        Descriptor,
        Commit,
    }

    /// <summary>Called before each write that follows another at once: the host's time to learn of a completion and send the next command.</summary>
    public Action? Turnaround { get; init; }

    /// <summary>The transactions that were committed since the last checkpoint, oldest first.</summary>
    public static List<Transaction> Recover(IJournalDevice device, int blocks)
    {
        var found = new List<Transaction>();
        if (
            Words(device.Read(0)) is not [Magic, (long)Kind.Superblock, var sequence, var tail, ..]
            || tail < 1
            || tail >= blocks
        )
        {
            return found;
        }

        ReadOnlySpan<byte> At(long step) => device.Read((int)(1 + ((tail - 1 + step) % (blocks - 1))));

        // What lies beyond the last commit is older, and has a lower sequence number.
        for (
            var step = 0L;
            Words(At(step))
                is [Magic, (long)Kind.Descriptor, var its, > 0 and <= MaxBlocks and var count, ..] descriptor
                && its == sequence;
            step += count + 2
        )
        {
            var logged = new List<LoggedBlock>();
            foreach (var tag in descriptor.Slice(FirstTag, (int)count).ToArray())
            {
                var content = At(step + 1 + logged.Count).ToArray();
                MemoryMarshal.Cast<byte, long>(content.AsSpan())[0] |= tag < 0 ? Magic : 0;
                logged.Add(new LoggedBlock(tag < 0 ? ~tag : tag, content));
            }

            if (
                Words(At(step + 1 + count)) is not [Magic, (long)Kind.Commit, var committed, ..]
                || committed != sequence
            )
            {
                break;
            }

            found.Add(new Transaction(sequence++, logged));
        }

        return found;
    }

    public bool HasRoomFor(int loggedBlocks) => used + loggedBlocks + 2 <= blocks - 1;

    /// <summary>Returns the transaction's sequence number, once it is safe.</summary>
    public long Commit(IReadOnlyList<LoggedBlock> logged)
    {
        if (logged.Count is 0 or > MaxBlocks || !HasRoomFor(logged.Count))
        {
            throw new InvalidOperationException("The transaction is empty, or has no room. Checkpoint first.");
        }

        var words = Begin(Kind.Descriptor, logged.Count, 1 + logged.Count);
        foreach (var (index, block) in logged.Index())
        {
            // Content that starts with the magic number could pass for a descriptor on a later lap. It is logged without it, and its tag says so.
            block.Content.Span.CopyTo(buffer.AsSpan((1 + index) * BlockBytes, BlockBytes));
            ref var first = ref words[(1 + index) * BlockBytes / sizeof(long)];
            (words[FirstTag + index], first) = first == Magic ? (~block.Home, 0) : (block.Home, first);
        }

        Append(1 + logged.Count);
        Turnaround?.Invoke();
        Begin(Kind.Commit, 0, 1);
        Append(1);
        return sequence++;
    }

    /// <summary>Frees the whole log. Every committed block must be safe at its home.</summary>
    public void Checkpoint()
    {
        Begin(Kind.Superblock, head, 1);
        device.Write(0, buffer.AsSpan(0, BlockBytes));
        used = 0;
    }

    private static ReadOnlySpan<long> Words(ReadOnlySpan<byte> block) => MemoryMarshal.Cast<byte, long>(block);

    private Span<long> Begin(Kind kind, long value, int count)
    {
        buffer = buffer.Length < count * BlockBytes ? new byte[count * BlockBytes] : buffer;
        var words = MemoryMarshal.Cast<byte, long>(buffer.AsSpan(0, count * BlockBytes));
        words.Clear();
        (words[0], words[1], words[2], words[3]) = (Magic, (long)kind, sequence, value);
        return words;
    }

    private void Append(int count)
    {
        var beforeEnd = Math.Min(count, blocks - head);
        device.Write(head, buffer.AsSpan(0, beforeEnd * BlockBytes));
        if (beforeEnd < count)
        {
            Turnaround?.Invoke();
            device.Write(1, buffer.AsSpan(beforeEnd * BlockBytes, (count - beforeEnd) * BlockBytes));
        }

        head = 1 + ((head - 1 + count) % (blocks - 1));
        used = used + count;
    }
}
