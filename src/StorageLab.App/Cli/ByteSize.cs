using System.Globalization;
using System.Text.RegularExpressions;
using StorageLab.Core;

namespace StorageLab.App.Cli;

/// <summary>Reads sizes as dd and truncate do: 64M and 64MiB count in 1,024s, and 64MB counts in 1,000s.</summary>
internal static partial class ByteSize
{
    // Sizes stay below this, so that they fit in a long.
    private const double LimitBytes = 1e18;

    /// <exception cref="InputException">The text is not a size of one byte or more.</exception>
    public static long Parse(string optionName, string text)
    {
        var bytes = TryParse(text);
        if (bytes is not (>= 1 and < LimitBytes))
        {
            throw new InputException(
                $"{optionName} takes a size such as 4096, 512K, 64M or 2G, not {InputException.Quote(text)}."
            );
        }

        return (long)bytes.Value;
    }

    private static double? TryParse(string text)
    {
        var match = SizePattern().Match(text.Trim().ToUpperInvariant());
        if (!match.Success)
        {
            return null;
        }

        var number = double.Parse(match.Groups["number"].Value, CultureInfo.InvariantCulture);
        var radix = match.Groups["suffix"].Value == "B" ? 1000 : 1024;
        var exponent = match.Groups["prefix"].Value switch
        {
            "K" => 1,
            "M" => 2,
            "G" => 3,
            "T" => 4,
            _ => 0,
        };
        return number * Math.Pow(radix, exponent);
    }

    [GeneratedRegex(@"^(?<number>[0-9]+(?:\.[0-9]+)?) ?(?<prefix>[KMGT]?)(?<suffix>IB|B|)$")]
    private static partial Regex SizePattern();
}
