using System.Buffers.Binary;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.RegularExpressions;
using StorageLab.Core.Text;

namespace StorageLab.Traces.Reading;

/// <summary>
/// A decimal number that keeps every digit, where a double would lose the last ones of a Windows time stamp.
/// </summary>
/// <param name="Whole">The part before the decimal mark.</param>
/// <param name="Fraction">The part after it, in units of 10^-18, with the number's sign.</param>
/// <param name="LostDigits">
/// Whether the number was written with an exponent and fewer digits than its whole part has, which is how spreadsheets
/// round long numbers.
/// </param>
internal readonly partial record struct ExactNumber(long Whole, long Fraction = 0, bool LostDigits = false)
{
    /// <summary>The limit on a scaled number, which leaves room to add and subtract such numbers in a long.</summary>
    public const long MaxScaled = 1L << 61;

    private const int FractionDigits = 18;
    private const long FractionScale = 1_000_000_000_000_000_000;
    private const int MaxTextBytes = 64;

    // Spreadsheets turn to an exponent from twelve digits on. A smaller number with one, such as 1e6, was written so on
    // purpose.
    private const decimal MinRoundedValue = 1e11m;

    private static readonly long[] PowersOfTen =
    [
        .. Enumerable.Range(0, FractionDigits + 1).Select(power => (long)Math.Pow(10, power)),
    ];

    public bool IsNegative => Whole < 0 || Fraction < 0;

    public static bool TryParse(string text, char decimalMark, out ExactNumber number) =>
        TryParse(Encoding.UTF8.GetBytes(text), decimalMark, out number);

    /// <summary>
    /// Parses a number. Plain digits, with or without decimals, are fast. It also accepts a sign, an exponent,
    /// thousands separators in groups of three, and hexadecimal after 0x.
    /// </summary>
    public static bool TryParse(ReadOnlySpan<byte> text, char decimalMark, out ExactNumber number)
    {
        var wholeDigits = ReadDigits(text, out var whole);
        if (wholeDigits > 0 && wholeDigits == text.Length)
        {
            number = new ExactNumber(whole);
            return true;
        }

        if (wholeDigits > 0 && text[wholeDigits] == decimalMark)
        {
            var decimals = text[(wholeDigits + 1)..];
            var places = ReadDigits(decimals, out var fraction);
            if (places == decimals.Length)
            {
                number = new ExactNumber(whole, fraction * PowersOfTen[FractionDigits - places]);
                return true;
            }
        }

        return TryParseUnusual(text, decimalMark, out number);
    }

    /// <summary>
    /// Subtracts an origin from the number, multiplies it by a unit, and rounds it to the nearest whole. Returns false
    /// if the whole part reaches <see cref="MaxScaled"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryScale(long unit, long originWhole, out long scaled)
    {
        // The 128-bit product fits in a long if its high half only repeats the sign of its low half.
        var high = Math.BigMul(Whole - originWhole, unit, out scaled);
        var fits = high == scaled >> 63 && scaled is > -MaxScaled and < MaxScaled;
        if (Fraction != 0)
        {
            scaled += (long)Math.Round(Fraction * ((double)unit / FractionScale));
        }

        return fits;
    }

    /// <summary>Reads up to 18 digits from the start of a text, and returns how many it read.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ReadDigits(ReadOnlySpan<byte> text, out long value)
    {
        var count = 0;
        var sum = 0L;
        while (count < 16 && count + 8 <= text.Length && TryReadEightDigits(text[count..], out var eightDigits))
        {
            sum = (sum * 100_000_000) + eightDigits;
            count += 8;
        }

        while (count < text.Length && count < FractionDigits && char.IsAsciiDigit((char)text[count]))
        {
            sum = (sum * 10) + (text[count] - '0');
            count++;
        }

        value = sum;
        return count;
    }

    /// <summary>Reads eight digits at once, as one word. Returns false if any of the bytes is not a digit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryReadEightDigits(ReadOnlySpan<byte> text, out long value)
    {
        // Neighbouring digits are joined into pairs, the pairs into fours, and the fours into one number.
        var digits = BinaryPrimitives.ReadUInt64LittleEndian(text) ^ 0x3030303030303030;
        var pairs = ((digits * 10) + (digits >> 8)) & 0x00FF00FF00FF00FF;
        var fours = ((pairs * 100) + (pairs >> 16)) & 0x0000FFFF0000FFFF;
        value = (long)(((fours * 10_000) + (fours >> 32)) & 0xFFFFFFFF);

        // A byte is from 0 to 9 if its upper half is zero, both as it stands and with 6 added.
        return ((digits | (digits + 0x0606060606060606)) & 0xF0F0F0F0F0F0F0F0) == 0;
    }

    private static bool TryParseUnusual(ReadOnlySpan<byte> bytes, char decimalMark, out ExactNumber number)
    {
        number = default;
        if (bytes.Length is 0 or > MaxTextBytes)
        {
            return false;
        }

        var text = LineReader.Decode(bytes).Replace('−', '-');
        return text.StartsWith("0x", StringComparison.OrdinalIgnoreCase)
            ? TryParseHexadecimal(text.AsSpan(2), out number)
            : TryParseDecimal(ToInvariant(text, decimalMark), out number);
    }

    private static bool TryParseHexadecimal(ReadOnlySpan<char> digits, out ExactNumber number)
    {
        var isNumber = long.TryParse(
            digits,
            NumberStyles.AllowHexSpecifier,
            CultureInfo.InvariantCulture,
            out var value
        );
        number = new ExactNumber(value);
        return isNumber && value >= 0;
    }

    private static bool TryParseDecimal(string text, out ExactNumber number)
    {
        number = default;
        var isNumber = decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value);
        if (!isNumber || Math.Abs(value) > long.MaxValue)
        {
            return false;
        }

        var whole = decimal.Truncate(value);
        var fraction = (value - whole) * FractionScale;
        number = new ExactNumber((long)whole, (long)fraction, HasLostDigits(text, whole));
        return true;
    }

    /// <summary>Rewrites a number with a decimal point, and without thousands separators.</summary>
    private static string ToInvariant(string text, char decimalMark)
    {
        if (decimalMark == ',')
        {
            text = string.Concat(text.Select(SwapPointAndComma));
        }

        return GroupedNumber().IsMatch(text) ? GroupSeparator().Replace(text, "") : text;
    }

    private static char SwapPointAndComma(char character) =>
        character switch
        {
            ',' => '.',
            '.' => ',',
            _ => character,
        };

    private static bool HasLostDigits(string text, decimal whole)
    {
        var exponentAt = text.AsSpan().IndexOfAny('e', 'E');
        if (exponentAt <= 0 || Math.Abs(whole) < MinRoundedValue)
        {
            return false;
        }

        var writtenDigits = text[..exponentAt].Count(char.IsAsciiDigit);
        var wholeDigits = Math.Abs(whole).ToString(CultureInfo.InvariantCulture).Length;
        return writtenDigits < wholeDigits;
    }

    [GeneratedRegex(@"^[+-]?[1-9]\d{0,2}([,'’_ \u00A0\u202F]\d{3})+(\.\d*)?$")]
    private static partial Regex GroupedNumber();

    [GeneratedRegex(@"[,'’_ \u00A0\u202F]")]
    private static partial Regex GroupSeparator();
}
