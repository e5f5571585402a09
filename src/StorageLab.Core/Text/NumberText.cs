using System.Globalization;

namespace StorageLab.Core.Text;

/// <summary>Formats numbers for people to read, the same in every locale.</summary>
public static class NumberText
{
    public const string Missing = "–";
    public const int UsualDigits = 5;

    private const int SecondsPerMinute = 60;
    private const int SecondsPerHour = 3600;
    private const int SecondsPerDay = 86_400;

    private static readonly string[] ByteUnits = ["B", "kB", "MB", "GB", "TB", "PB"];

    /// <summary>
    /// Writes a whole number in full, and any other to so many significant digits. A very large or very small number
    /// gets an exponent.
    /// </summary>
    public static string Plain(double? value, int digits = UsualDigits)
    {
        if (value is not { } number || !double.IsFinite(number))
        {
            return Missing;
        }

        var magnitude = Math.Abs(number);
        if (double.IsInteger(number) && magnitude < 1e15)
        {
            // Adding zero turns a negative zero into a plain one.
            return Format(number + 0.0, "N0");
        }

        if (magnitude is >= 1e9 or < 1e-4)
        {
            return Format(number, $"0.{new string('#', digits - 1)}e0");
        }

        var exponent = (int)Math.Floor(Math.Log10(magnitude));
        var decimals = Math.Max(0, digits - 1 - exponent);
        return Format(number, "#,0." + new string('#', decimals));
    }

    public static string Range(double low, double high) => $"{Plain(low)} to {Plain(high)}";

    /// <summary>Writes a size in decimal units, in which a MB is 10^6 bytes.</summary>
    public static string Bytes(double bytes)
    {
        // With this margin, a size that would round to 1000 kB is written as 1 MB.
        const double RoundingMargin = 1.0001;
        var exponent = Math.Log10(Math.Max(bytes, 1) * RoundingMargin);
        var power = Math.Clamp((int)(exponent / 3), 0, ByteUnits.Length - 1);
        return $"{Format(bytes / Math.Pow(1000, power), "0.#")} {ByteUnits[power]}";
    }

    public static string Duration(double seconds) =>
        seconds switch
        {
            < 0.9995 => $"{Format(seconds * 1000, "0")} ms",
            < 2 * SecondsPerMinute => $"{Format(seconds, "0.#")} s",
            < 2 * SecondsPerHour => $"{Format(seconds / SecondsPerMinute, "0.#")} min",
            < 2 * SecondsPerDay => $"{Format(seconds / SecondsPerHour, "0.#")} h",
            _ => $"{Format(seconds / SecondsPerDay, "#,0.#")} days",
        };

    /// <summary>Writes a count with its noun, such as "1 line" or "2,000 lines".</summary>
    public static string Count(long count, string noun) => $"{Format(count, "N0")} {noun}{(count == 1 ? "" : "s")}";

    private static string Format(double number, string format) => number.ToString(format, CultureInfo.InvariantCulture);
}
