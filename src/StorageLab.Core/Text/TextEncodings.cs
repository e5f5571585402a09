using System.Text;
using StorageLab.Core.Packing;

namespace StorageLab.Core.Text;

internal static class TextEncodings
{
    private static readonly Encoding[] Marked =
    [
        Encoding.UTF8,
        Encoding.UTF32,
        new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        Encoding.Unicode,
        Encoding.BigEndianUnicode,
    ];

    /// <exception cref="InputException">The content is not text. Where its kind is known, the message names it.</exception>
    public static Encoding Of(ContentStream content)
    {
        var start = content.Start.ToArray();
        if (Marked.FirstOrDefault(encoding => start.StartsWith(encoding.Preamble)) is { } found)
        {
            return found;
        }

        if (KnownBinary(start) is { } reason)
        {
            throw content.Refusal(reason);
        }

        // Without a mark, UTF-16 that is mostly ASCII has zeros in every other byte and few in the rest. A stray zero does not make a file binary.
        var even = start.Where((value, index) => value == 0 && index % 2 == 0).Count();
        var odd = start.Count((byte)0) - even;
        return odd > start.Length * 0.4 && even < start.Length * 0.02 ? Encoding.Unicode
            : even > start.Length * 0.4 && odd < start.Length * 0.02 ? Encoding.BigEndianUnicode
            : start.Count(value => value is < 9 or (> 13 and < 26)) <= start.Length * 0.02 ? Encoding.UTF8
            : throw content.Refusal("is a binary file of a kind that StorageLab does not read");
    }

    private static string? KnownBinary(ReadOnlySpan<byte> start) =>
        start switch
        {
            [0xD0, 0xCF, 0x11, 0xE0, ..] => "is an Office document. Save the sheet as CSV",
            [< 9, 0x74, 0x61, 0x65, ..] or [0x65, 0x61, 0x74, < 9, ..] =>
                "is binary blktrace output. Turn it into text with blkparse -i NAME -o NAME.txt",
            _ when start.StartsWith("PAR1"u8) => "is a Parquet file. Export it as CSV",
            _ => null,
        };
}
