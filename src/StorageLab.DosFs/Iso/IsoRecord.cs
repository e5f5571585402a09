using System.Text;
using StorageLab.Core.Text;

namespace StorageLab.DosFs.Iso;

/// <summary>A directory record. Numbers are stored in both byte orders, and the little-endian half is read.</summary>
/// <param name="bytes">The record, which has at least <see cref="MinBytes"/> bytes.</param>
/// <param name="position">Where it lies in the image.</param>
/// <param name="unitBytes">The volume's block size.</param>
internal sealed class IsoRecord(byte[] bytes, long position, int unitBytes)
{
    public const int MinBytes = 34;

    private const int AttributeBlocksOffset = 1;
    private const int FirstBlockOffset = 2;
    private const int SizeOffset = 10;
    private const int TimeOffset = 18;
    private const int FlagsOffset = 25;
    private const int InterleaveGapOffset = 27;
    private const int NameLengthOffset = 32;
    private const int NameOffset = 33;

    private const byte DirectoryFlag = 0x02;
    private const byte AssociatedFlag = 0x04;
    private const byte MultiExtentFlag = 0x80;

    public long Position => position;

    /// <summary>The offset of the data in the image. The data follows any extended attributes.</summary>
    public long Start =>
        ((long)BitConverter.ToUInt32(bytes, FirstBlockOffset) + bytes[AttributeBlocksOffset]) * unitBytes;

    /// <summary>The length of the data.</summary>
    public long Bytes => BitConverter.ToUInt32(bytes, SizeOffset);

    public DateTime RecordedUtc => IsoTime.Decode(bytes.AsSpan(TimeOffset, IsoTime.ShortBytes));

    public bool IsDirectory => (bytes[FlagsOffset] & DirectoryFlag) != 0;

    /// <summary>Whether this is a second stream of a file, such as a Macintosh resource fork.</summary>
    public bool IsAssociated => (bytes[FlagsOffset] & AssociatedFlag) != 0;

    /// <summary>Whether the file goes on in the next record.</summary>
    public bool HasMoreExtents => (bytes[FlagsOffset] & MultiExtentFlag) != 0;

    public bool IsInterleaved => bytes[InterleaveGapOffset] != 0;

    /// <summary>Whether the name ends within the record.</summary>
    public bool HasWholeName => NameOffset + NameLength <= bytes.Length;

    /// <summary>Whether this is "." or "..", whose names are the single bytes 0 and 1.</summary>
    public bool IsDots => Identifier is [0 or 1];

    /// <summary>The name as it is stored.</summary>
    public ReadOnlySpan<byte> Identifier => bytes.AsSpan(NameOffset, Math.Min(NameLength, bytes.Length - NameOffset));

    /// <summary>The bytes for extensions. They follow the name, which is padded to an odd length.</summary>
    public ReadOnlySpan<byte> SystemUse => bytes.AsSpan(Math.Min(bytes.Length, NameOffset + (NameLength | 1)));

    private int NameLength => bytes[NameLengthOffset];

    /// <summary>Returns the name without its version, and without the dot of an empty extension.</summary>
    public string DecodeName(bool isJoliet)
    {
        var evenLength = Identifier.Length & ~1;
        var stored = isJoliet
            ? Encoding.BigEndianUnicode.GetString(Identifier[..evenLength])
            : LineReader.Decode(Identifier);
        var name = RemoveVersion(stored);
        var hasEmptyExtension = !IsDirectory && name.Length > 1 && name.EndsWith('.');
        return hasEmptyExtension ? name[..^1] : name;
    }

    // The version is a number after a semicolon, as in README.TXT;1.
    private static string RemoveVersion(string name)
    {
        var semicolon = name.LastIndexOf(';');
        var hasVersion = semicolon > 0 && name.Skip(semicolon + 1).All(char.IsAsciiDigit);
        return hasVersion ? name[..semicolon] : name;
    }
}
