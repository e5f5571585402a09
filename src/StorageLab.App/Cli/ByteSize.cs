using System.Globalization;
using System.Text.RegularExpressions;
using StorageLab.Core;

namespace StorageLab.App.Cli;

internal static partial class ByteSize
{
    /// <summary>As in dd and truncate, 64M and 64MiB count in 1,024s, and 64MB in 1,000s.</summary>
    /// <exception cref="InputException">It is no size of one byte or more.</exception>
    public static long Parse(string option, string text)
    {
        var parts = Shape().Match(text.Trim().ToUpperInvariant());
        var bytes = !parts.Success
            ? 0
            : double.Parse(parts.Groups[1].Value, CultureInfo.InvariantCulture)
                * Math.Pow(
                    parts.Groups[3].Value == "B" ? 1000 : 1024,
                    " KMGT".IndexOf(parts.Groups[2].Value, StringComparison.Ordinal)
                );
        return bytes is >= 1 and < 1e18
            ? (long)bytes
            : throw new InputException(
                $"{option} takes a size such as 4096, 512K, 64M or 2G, not {InputException.Quote(text)}."
            );
    }

    [GeneratedRegex(@"^([0-9]+(?:\.[0-9]+)?) ?([KMGT]?)(IB|B|)$")]
    private static partial Regex Shape();
}
