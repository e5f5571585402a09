using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using StorageLab.Core.Text;

namespace StorageLab.Traces.Strace;

/// <summary>Parses an argument or a result as strace prints it.</summary>
internal static partial class StraceValue
{
    /// <summary>The argument that stands for the working directory in place of a descriptor.</summary>
    public const string WorkingDirectory = "AT_FDCWD";

    /// <summary>The limit on a number, which leaves room to add offsets and sizes in a long.</summary>
    public const long MaxNumber = 1L << 60;

    /// <summary>
    /// Returns the number with which a value starts, as in 3&lt;/etc/passwd&gt; or [4096]. Returns null if there is
    /// none, or it is negative or too large.
    /// </summary>
    public static long? ParseNumber(string value)
    {
        var text = value.AsSpan().TrimStart('[');
        var end = text.IndexOfAnyExceptInRange('0', '9');
        var digits = end < 0 ? text : text[..end];
        var isNumber = long.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var number);
        return isNumber && number < MaxNumber ? number : null;
    }

    /// <summary>
    /// Returns the text in angle brackets that strace -y adds to a descriptor, or null if there is none.
    /// </summary>
    public static string? ParseAnnotation(string value)
    {
        var start = value.IndexOf('<', StringComparison.Ordinal);
        if (start <= 0)
        {
            return null;
        }

        var end = value.LastIndexOf('>');
        return end > start ? Unescape(value[(start + 1)..end]) : null;
    }

    /// <summary>Returns the text of a string in quotes, or null for any other value.</summary>
    public static string? ParseString(string value) => value is ['"', .., '"'] ? Unescape(value[1..^1]) : null;

    private static string Unescape(string text)
    {
        if (!text.Contains('\\', StringComparison.Ordinal))
        {
            return text;
        }

        // Escapes stand for bytes, several of which may make one character. In Latin-1 each byte is one character, so
        // the escapes are replaced there.
        var escapedBytes = Encoding.Latin1.GetString(Encoding.UTF8.GetBytes(text));
        var bytes = Escape().Replace(escapedBytes, match => DecodeEscape(match.Groups["code"].Value));
        return LineReader.Decode(Encoding.Latin1.GetBytes(bytes));
    }

    private static string DecodeEscape(string code) =>
        code switch
        {
            ['x', _, _] => DecodeByte(code[1..], radix: 16),
            [>= '0' and <= '7', ..] => DecodeByte(code, radix: 8),
            "n" => "\n",
            "t" => "\t",
            "r" => "\r",
            _ => code,
        };

    private static string DecodeByte(string digits, int radix)
    {
        var value = (byte)Convert.ToInt32(digits, radix);
        return ((char)value).ToString();
    }

    [GeneratedRegex(@"\\(?<code>x[0-9a-fA-F]{2}|[0-7]{1,3}|.)")]
    private static partial Regex Escape();
}
