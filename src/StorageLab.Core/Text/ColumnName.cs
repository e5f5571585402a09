using System.Text.RegularExpressions;

namespace StorageLab.Core.Text;

/// <summary>Compares column names without regard to letter case, spacing or punctuation.</summary>
public static partial class ColumnName
{
    /// <summary>
    /// Reduces a name to a key. "Arrival Time (ms)", "arrivalTimeMs" and "arrival_time_ms" all give "arrivaltimems".
    /// </summary>
    public static string Key(string name)
    {
        var letters = NotLetterOrDigit().Replace(name, "");

        // The micro sign and the Greek mu, small or capital, are all written as u, as in "us".
        return letters.Replace('µ', 'u').Replace('μ', 'u').Replace('Μ', 'u').ToLowerInvariant();
    }

    [GeneratedRegex(@"[^\p{L}\p{N}]")]
    private static partial Regex NotLetterOrDigit();
}
