using System.Globalization;

namespace StorageLab.Core.Text;

/// <summary>Numbers as people read them, the same in every locale.</summary>
public static class NumberText
{
    public const string Missing = "–";
    public const int UsualDigits = 5;

    /// <summary>Whole numbers in full, others to so many significant digits, extremes with an exponent.</summary>
    public static string Plain(double? value, int digits = UsualDigits) =>
        value switch
        {
            null => Missing,
            { } number when !double.IsFinite(number) => Missing,
            { } number when double.IsInteger(number) && Math.Abs(number) < 1e15 => Format(number + 0.0, "N0"),
            { } number when Math.Abs(number) is >= 1e9 or < 1e-4 => Format(
                number,
                $"0.{new string('#', digits - 1)}e0"
            ),
            { } number => Format(
                number,
                "#,0." + new string('#', Math.Max(0, digits - 1 - (int)Math.Floor(Math.Log10(Math.Abs(number)))))
            ),
        };

    public static string Range(double low, double high) => $"{Plain(low)} to {Plain(high)}";

    /// <summary>A size in decimal units: a MB is 10^6 bytes.</summary>
    public static string Bytes(double bytes)
    {
        string[] units = ["B", "kB", "MB", "GB", "TB", "PB"];
        var power = Math.Clamp((int)(Math.Log10(Math.Max(bytes, 1) * 1.0001) / 3), 0, units.Length - 1);
        return $"{Format(bytes / Math.Pow(1000, power), "0.#")} {units[power]}";
    }

    public static string Duration(double seconds) =>
        seconds switch
        {
            < 0.9995 => $"{Format(seconds * 1000, "0")} ms",
            < 120 => $"{Format(seconds, "0.#")} s",
            < 2 * 3600 => $"{Format(seconds / 60, "0.#")} min",
            < 2 * 86_400 => $"{Format(seconds / 3600, "0.#")} h",
            _ => $"{Format(seconds / 86_400, "#,0.#")} days",
        };

    /// <summary>"1 line", "2,000 lines".</summary>
    public static string Count(long count, string noun) => $"{Format(count, "N0")} {noun}{(count == 1 ? "" : "s")}";

    private static string Format(double number, string format) => number.ToString(format, CultureInfo.InvariantCulture);
}
