using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using StorageLab.Core.Text;

namespace StorageLab.Traces.Strace;

/// <summary>One call as strace prints it: name(arguments) = result &lt;seconds&gt;.</summary>
internal sealed partial record SystemCall(string Name, IReadOnlyList<string> Arguments, string Result, double? Seconds)
{
    /// <summary>Empty beyond the last.</summary>
    public string this[int argument] => argument >= 0 && argument < Arguments.Count ? Arguments[argument] : "";

    /// <summary>Null if the text is not a whole call.</summary>
    public static SystemCall? Parse(string text)
    {
        if (Opening().Match(text) is not { Success: true } opening)
        {
            return null;
        }

        var arguments = new List<string>();
        for (int at = opening.Length, start = at, depth = 0; at < text.Length; at++)
        {
            if (text[at] == '"' || (text[at] == '<' && Annotation().IsMatch(text, at)))
            {
                at = Closing(text, at);
            }
            else if (text[at] is ',' or ')' && depth == 0)
            {
                arguments.Add(text[start..at].Trim());
                start = at + 1;
                if (text[at] == ')')
                {
                    return Ending().Match(text, start) is { Success: true } ending
                        ? new SystemCall(
                            opening.Groups[1].Value,
                            arguments,
                            ending.Groups[1].Value,
                            ending.Groups[2].Success
                                ? double.Parse(ending.Groups[2].ValueSpan, CultureInfo.InvariantCulture)
                                : null
                        )
                        : null;
                }
            }
            else
            {
                depth +=
                    text[at] is '(' or '[' or '{' ? 1
                    : text[at] is ')' or ']' or '}' ? -1
                    : 0;
            }
        }

        return null;
    }

    /// <summary>The number that a value starts with, as in 3&lt;/etc/passwd&gt; or [4096]; null if there is none or it is negative.</summary>
    public static long? Number(string value)
    {
        var digits = value.AsSpan().TrimStart('[');
        var length = digits.IndexOfAnyExceptInRange('0', '9');
        return
            long.TryParse(
                length < 0 ? digits : digits[..length],
                NumberStyles.None,
                CultureInfo.InvariantCulture,
                out var number
            )
            && number < 1L << 60
            ? number
            : null;
    }

    /// <summary>What -y adds to a descriptor; null without it.</summary>
    public static string? AnnotationOf(string value) =>
        value.IndexOf('<', StringComparison.Ordinal) is > 0 and var start
        && value.LastIndexOf('>') is var end
        && end > start
            ? Unescape(value[(start + 1)..end])
            : null;

    public static string? StringOf(string value) => value is ['"', .., '"'] ? Unescape(value[1..^1]) : null;

    // Inside <...>, strace escapes > in paths, but -yy writes sockets as [a->b].
    private static int Closing(string text, int at)
    {
        var closer = text[at] == '"' ? '"' : '>';
        for (
            at++;
            at < text.Length
                && (
                    text[at] != closer
                    || (
                        closer == '>' && text[at - 1] == '-' && at + 1 < text.Length && text[at + 1] is not (',' or ')')
                    )
                );
            at++
        )
        {
            at += text[at] == '\\' ? 1 : 0;
        }

        return at;
    }

    // Escapes stand for bytes, several of which may make one character.
    private static string Unescape(string text) =>
        !text.Contains('\\', StringComparison.Ordinal)
            ? text
            : LineReader.Decode(
                Encoding.Latin1.GetBytes(
                    Escape()
                        .Replace(Encoding.Latin1.GetString(Encoding.UTF8.GetBytes(text)), escape =>
                            escape.Groups[1].Value switch
                            {
                                ['x', _, _] and var hex => ((char)Convert.ToByte(hex[1..], 16)).ToString(),
                                [>= '0' and <= '7', ..] and var octal => (
                                    (char)(byte)Convert.ToInt32(octal, 8)
                                ).ToString(),
                                "n" => "\n",
                                "t" => "\t",
                                "r" => "\r",
                                var other => other,
                            }
                        )
                )
            );

    [GeneratedRegex(@"^([a-z_][a-z0-9_]*)\(")]
    private static partial Regex Opening();

    [GeneratedRegex(@"\G(?<=[0-9]|AT_FDCWD)<[^<]")]
    private static partial Regex Annotation();

    [GeneratedRegex(@"\G\s*= (.+?)(?: <([0-9]{1,9}\.[0-9]+)>| <unavailable>)?$")]
    private static partial Regex Ending();

    [GeneratedRegex(@"\\(x[0-9a-fA-F]{2}|[0-7]{1,3}|.)")]
    private static partial Regex Escape();
}
