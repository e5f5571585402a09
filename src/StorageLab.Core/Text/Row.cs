using System.Numerics;
using System.Runtime.Intrinsics;
using System.Text.RegularExpressions;

namespace StorageLab.Core.Text;

/// <summary>
/// The fields of one line, trimmed and unquoted. One instance is reused for every line of a file. A space as the delimiter
/// means any run of spaces and tabs. A quoted field cannot span lines.
/// </summary>
public sealed partial class Row(char delimiter)
{
    private (int Start, int Length)[] fields = new (int, int)[64];
    private byte[] bytes = [];

    /// <summary>The delimiters that files are tried with, the more telling first.</summary>
    public static IReadOnlyList<char> Delimiters { get; } = ['\t', ';', ',', '|', ' '];

    /// <summary>The number of fields, without the empty ones at the end. Zero for an empty row.</summary>
    public int Count { get; private set; }

    /// <summary>The number of fields, with the empty ones at the end.</summary>
    public int CountWithEmpty { get; private set; }

    /// <summary>Empty beyond <see cref="Count"/>.</summary>
    public ReadOnlySpan<byte> this[int index] =>
        index < Count ? bytes.AsSpan(fields[index].Start, fields[index].Length) : default;

    public static string[] Split(ReadOnlySpan<byte> line, char delimiter)
    {
        var row = new Row(delimiter);
        row.Load(line.ToArray());
        return [.. Enumerable.Range(0, row.Count).Select(row.Text)];
    }

    /// <summary>Whether a line that starts with this field is a remark. A spreadsheet's #VALUE!, #N/A or ##### is a damaged value instead.</summary>
    public static bool IsRemark(string firstField) =>
        firstField.StartsWith('#') && !SpreadsheetError().IsMatch(firstField);

    public string Text(int index) => LineReader.Decode(this[index]);

    /// <summary>Splits a line, rewriting its quoted fields in place.</summary>
    public void Load(ArraySegment<byte> line)
    {
        bytes = line.Array!;
        if (TrySplitPlain(line))
        {
            return;
        }

        Count = 0;
        var end = line.Offset + line.Count;
        for (int at = line.Offset, index = 0; at <= end; at++, index++)
        {
            while (at < end && IsPadding(bytes[at]))
            {
                at++;
            }

            var start = at;
            var stop = at < end && bytes[at] == '"' ? Unquote(ref at, end) : -1;
            var rest = bytes.AsSpan(at, end - at);
            var length = delimiter == ' ' ? rest.IndexOfAny((byte)' ', (byte)'\t') : rest.IndexOf((byte)delimiter);
            rest = length < 0 ? rest : rest[..length];
            at += rest.Length;
            if (stop < 0)
            {
                stop = at;
            }
            else
            {
                // What follows a closing quote is kept, or a quoted line split at the wrong delimiter would pass for its first field.
                rest.CopyTo(bytes.AsSpan(stop));
                stop += rest.Length;
            }

            while (stop > start && IsPadding(bytes[stop - 1]))
            {
                stop--;
            }

            if (index == fields.Length)
            {
                Array.Resize(ref fields, index * 2);
            }

            fields[index] = (start, stop - start);
            Count = stop > start ? index + 1 : Count;
            CountWithEmpty = index + 1;
        }
    }

    // Most lines have no quote and no padding, and their delimiters can be found sixteen bytes at a time.
    private bool TrySplitPlain(ArraySegment<byte> line)
    {
        var start = line.Offset;
        var end = line.Offset + line.Count;
        var count = 0;
        if (delimiter <= ' ' || end + Vector128<byte>.Count > bytes.Length)
        {
            return false;
        }

        for (var at = start; at < end; at += Vector128<byte>.Count)
        {
            var chunk = Vector128.Create(bytes.AsSpan(at));
            var inLine = end - at >= Vector128<byte>.Count ? 0xFFFFu : (1u << (end - at)) - 1;
            if (
                (Vector128.LessThanOrEqual(chunk, Vector128.Create((byte)'"')).ExtractMostSignificantBits() & inLine)
                    != 0
                || count + Vector128<byte>.Count >= fields.Length
            )
            {
                return false;
            }

            for (
                var marks =
                    Vector128.Equals(chunk, Vector128.Create((byte)delimiter)).ExtractMostSignificantBits() & inLine;
                marks != 0;
                marks &= marks - 1
            )
            {
                var stop = at + BitOperations.TrailingZeroCount(marks);
                (fields[count++], start) = ((start, stop - start), stop + 1);
            }
        }

        fields[count] = (start, end - start);
        Count = CountWithEmpty = count + 1;
        return start < end;
    }

    [GeneratedRegex(@"^#([A-Z/0]{2,10}[!?]|N/A|NV|#{4,16})$")]
    private static partial Regex SpreadsheetError();

    // Control characters too: zeros pad archives, and DOS ends a file with 0x1A.
    private bool IsPadding(byte value) => value <= ' ' && value != (delimiter == '\t' ? '\t' : -1);

    // Moves the content over its opening quote, leaves `at` after the closing one, and returns where the content ends.
    private int Unquote(ref int at, int end)
    {
        var stop = at++;
        for (; at < end; at++)
        {
            if (bytes[at] == '"' && (++at == end || bytes[at] != '"'))
            {
                break;
            }

            bytes[stop++] = bytes[at];
        }

        return stop;
    }
}
