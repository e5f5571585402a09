using System.Runtime.InteropServices;

namespace StorageLab.FileSystems.Journaling;

/// <summary>The kinds of block that a journal writes besides the logged content.</summary>
internal enum JournalBlockKind : long
{
    Superblock = 1,
    Descriptor,
    Commit,
}

/// <summary>The header of one of a journal's own blocks.</summary>
/// <param name="Sequence">The transaction's number. A superblock has that of the oldest one in the log.</param>
/// <param name="Value">
/// In a superblock, the block where that transaction starts. In a descriptor, the number of tags.
/// </param>
internal readonly record struct JournalHeader(JournalBlockKind Kind, long Sequence, long Value);

/// <summary>How a <see cref="Journal"/> lies on its device.</summary>
/// <remarks>
/// Block 0 is the superblock, and the others form a ring. Each of the journal's own blocks starts with four 64-bit
/// words: a magic number and a <see cref="JournalHeader"/>. A descriptor goes on with a tag for each logged block,
/// which is the block's home address.
/// </remarks>
internal static class JournalFormat
{
    public const long Magic = 0x4C4E_524A_4241_4C53;
    public const int HeaderWords = 4;
    public const int SuperblockAddress = 0;
    public const int RingStart = 1;

    /// <summary>The blocks that a transaction takes besides its content: a descriptor and a commit block.</summary>
    public const int OverheadBlocks = 2;

    /// <summary>Returns the block that lies so many blocks further round the ring.</summary>
    public static int Advance(long block, long distance, int journalBlocks)
    {
        var ringBlocks = journalBlocks - RingStart;
        return (int)(RingStart + ((block - RingStart + distance) % ringBlocks));
    }

    /// <summary>Writes the magic number and the header at the start of the block.</summary>
    public static void WriteHeader(Span<byte> block, JournalHeader header)
    {
        var words = MemoryMarshal.Cast<byte, long>(block);
        words[0] = Magic;
        words[1] = (long)header.Kind;
        words[2] = header.Sequence;
        words[3] = header.Value;
    }

    /// <summary>Returns the block's header, or null if it is not one of the journal's own blocks.</summary>
    public static JournalHeader? ReadHeader(ReadOnlySpan<byte> block)
    {
        if (MemoryMarshal.Cast<byte, long>(block) is not [Magic, var kind, var sequence, var value, ..])
        {
            return null;
        }

        return new JournalHeader((JournalBlockKind)kind, sequence, value);
    }

    public static void WriteTag(Span<byte> descriptor, int index, long tag) =>
        MemoryMarshal.Cast<byte, long>(descriptor)[HeaderWords + index] = tag;

    public static long[] ReadTags(ReadOnlySpan<byte> descriptor, int count) =>
        MemoryMarshal.Cast<byte, long>(descriptor).Slice(HeaderWords, count).ToArray();

    /// <summary>
    /// Prepares a copy of a block's content for the log, and returns its tag. Content that starts with the magic number
    /// could pass for a descriptor on a later lap of the ring. It is logged with zeros in that place, and with the bits
    /// of its tag inverted.
    /// </summary>
    public static long Escape(long home, Span<byte> content)
    {
        var words = MemoryMarshal.Cast<byte, long>(content);
        if (words[0] != Magic)
        {
            return home;
        }

        words[0] = 0;
        return ~home;
    }

    /// <summary>Undoes <see cref="Escape"/>.</summary>
    public static LoggedBlock Unescape(long tag, byte[] content)
    {
        if (tag >= 0)
        {
            return new LoggedBlock(tag, content);
        }

        MemoryMarshal.Cast<byte, long>(content.AsSpan())[0] |= Magic;
        return new LoggedBlock(~tag, content);
    }
}
