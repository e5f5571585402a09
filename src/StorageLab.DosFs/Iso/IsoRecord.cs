using System.Globalization;
using System.Text;

namespace StorageLab.DosFs.Iso;

/// <summary>A directory record. Numbers are stored both ways round, and the little-endian half is read.</summary>
/// <param name="bytes">At least <see cref="MinBytes"/>.</param>
/// <param name="position">Where it lies in the image.</param>
/// <param name="unitBytes">The volume's block size.</param>
internal sealed class IsoRecord(byte[] bytes, long position, int unitBytes)
{
    public const int MinBytes = 34;

    private const int NameOffset = 33;

    public long Position => position;

    /// <summary>Of the data, which follows any extended attributes.</summary>
    public long Start => ((long)BitConverter.ToUInt32(bytes, 2) + bytes[1]) * unitBytes;

    public long Bytes => BitConverter.ToUInt32(bytes, 10);

    public DateTime RecordedUtc => Time(bytes.AsSpan(18, 7));

    public bool IsDirectory => (bytes[25] & 0x02) != 0;

    /// <summary>A second stream of a file, such as a Macintosh resource fork.</summary>
    public bool IsAssociated => (bytes[25] & 0x04) != 0;

    /// <summary>Whether the file goes on in the next record.</summary>
    public bool HasMoreExtents => (bytes[25] & 0x80) != 0;

    public bool IsInterleaved => bytes[27] != 0;

    public bool IsWhole => NameOffset + bytes[32] <= bytes.Length;

    public bool IsDots => Identifier is [0 or 1];

    public ReadOnlySpan<byte> Identifier => bytes.AsSpan(NameOffset, Math.Min(bytes[32], bytes.Length - NameOffset));

    public ReadOnlySpan<byte> SystemUse => bytes.AsSpan(Math.Min(bytes.Length, NameOffset + (bytes[32] | 1)));

    /// <summary>In seven bytes, or in sixteen digits; the last byte is the zone, in quarters of an hour. An invalid time is the start of 1970.</summary>
    public static DateTime Time(ReadOnlySpan<byte> stamp)
    {
        var digits =
            stamp.Length == 7
                ? $"{1900 + stamp[0]}{stamp[1]:D2}{stamp[2]:D2}{stamp[3]:D2}{stamp[4]:D2}{stamp[5]:D2}"
                : Encoding.ASCII.GetString(stamp[..14]);
        return
            DateTime.TryParseExact(
                digits,
                "yyyyMMddHHmmss",
                CultureInfo.InvariantCulture,
                DateTimeStyles.None,
                out var local
            ) && local.Year is >= 1900 and < 9999
            ? DateTime.SpecifyKind(
                local.AddMinutes((sbyte)stamp[^1] is >= -48 and <= 52 and var quarters ? -15 * quarters : 0),
                DateTimeKind.Utc
            )
            : DateTime.UnixEpoch;
    }

    /// <summary>Without the version, and without the dot of an empty extension.</summary>
    public string Name(bool isJoliet)
    {
        var name = isJoliet
            ? Encoding.BigEndianUnicode.GetString(Identifier[..(Identifier.Length & ~1)])
            : Core.Text.LineReader.Decode(Identifier);
        name =
            name.LastIndexOf(';') is > 0 and var mark && name.Skip(mark + 1).All(char.IsAsciiDigit)
                ? name[..mark]
                : name;
        return name.Length > 1 && name.EndsWith('.') && !IsDirectory ? name[..^1] : name;
    }
}
