using System.Buffers.Binary;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.RegularExpressions;
using StorageLab.Core.Text;

namespace StorageLab.Traces.Reading;

/// <summary>A decimal number that keeps every digit, where a double would lose the last ones of a Windows time stamp.</summary>
/// <param name="Whole">The part before the decimal mark.</param>
/// <param name="Fraction">The part after it, in units of 10^-18, with the number's sign.</param>
/// <param name="LostDigits">Written with an exponent that stands for digits which were not zeros, as spreadsheets round long numbers.</param>
internal readonly partial record struct ExactNumber(long Whole, long Fraction = 0, bool LostDigits = false)
{
    private const int FractionDigits = 18;
    private const long FractionScale = 1_000_000_000_000_000_000;

    // Spreadsheets turn to an exponent from twelve digits on. A smaller number with one, such as 1e6, was written so on purpose.
    private const decimal RoundedFrom = 1e11m;

    private static readonly long[] PowersOfTen =
    [
        .. Enumerable.Range(0, FractionDigits + 1).Select(power => (long)Math.Pow(10, power)),
    ];

    public bool IsNegative => Whole < 0 || Fraction < 0;

    public static bool TryParse(string text, char decimalMark, out ExactNumber number) =>
        TryParse(Encoding.UTF8.GetBytes(text), decimalMark, out number);

    /// <summary>Takes a sign, an exponent, and thousands separators in groups of three.</summary>
    public static bool TryParse(ReadOnlySpan<byte> text, char decimalMark, out ExactNumber number)
    {
        var digits = Digits(text, out var whole);
        if (digits > 0 && digits == text.Length)
        {
            number = new ExactNumber(whole);
            return true;
        }

        if (
            digits > 0
            && text[digits] == decimalMark
            && Digits(text[(digits + 1)..], out var fraction) is var places
            && digits + 1 + places == text.Length
        )
        {
            number = new ExactNumber(whole, fraction * PowersOfTen[FractionDigits - places]);
            return true;
        }

        return TryParseUnusual(text, decimalMark, out number);
    }

    /// <summary>This number of units, to the nearest whole; false if that exceeds 2^61, which leaves room to add and subtract results.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryScale(long unit, long originWhole, out long scaled)
    {
        var high = Math.BigMul(Whole - originWhole, unit, out scaled);
        var fits = high == scaled >> 63 && scaled is > -(1L << 61) and < 1L << 61;
        if (Fraction != 0)
        {
            scaled += (long)Math.Round(Fraction * ((double)unit / FractionScale));
        }

        return fits;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Digits(ReadOnlySpan<byte> text, out long value)
    {
        var count = 0;
        var sum = 0L;
        for (; count < 16 && count + 8 <= text.Length && TryEightDigits(text[count..], out var eight); count += 8)
        {
            sum = (sum * 100_000_000) + eight;
        }

        for (; count < text.Length && count < FractionDigits && (uint)(text[count] - '0') <= 9; count++)
        {
            sum = (sum * 10) + (text[count] - '0');
        }

        value = sum;
        return count;
    }

    // Eight digits in one word: neighbours are joined into pairs, the pairs into fours, and the fours into one number.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryEightDigits(ReadOnlySpan<byte> text, out long value)
    {
        var digits = BinaryPrimitives.ReadUInt64LittleEndian(text) ^ 0x3030303030303030;
        var pairs = ((digits * 10) + (digits >> 8)) & 0x00FF00FF00FF00FF;
        var fours = ((pairs * 100) + (pairs >> 16)) & 0x0000FFFF0000FFFF;
        value = (long)(((fours * 10_000) + (fours >> 32)) & 0xFFFFFFFF);
        return ((digits | (digits + 0x0606060606060606)) & 0xF0F0F0F0F0F0F0F0) == 0;
    }

    private static bool TryParseUnusual(ReadOnlySpan<byte> bytes, char decimalMark, out ExactNumber number)
    {
        number = default;
        if (bytes.Length is 0 or > 64)
        {
            return false;
        }

        var text = LineReader.Decode(bytes).Replace('−', '-');
        if (text.StartsWith("0x", StringComparison.OrdinalIgnoreCase))
        {
            var isHex = long.TryParse(
                text.AsSpan(2),
                NumberStyles.AllowHexSpecifier,
                CultureInfo.InvariantCulture,
                out var hex
            );
            number = new ExactNumber(hex);
            return isHex && hex >= 0;
        }

        text =
            decimalMark == ','
                ? string.Concat(
                    text.Select(c =>
                        c switch
                        {
                            ',' => '.',
                            '.' => ',',
                            _ => c,
                        }
                    )
                )
                : text;
        text = Grouped().IsMatch(text) ? Separator().Replace(text, "") : text;
        if (
            !decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            || Math.Abs(value) > long.MaxValue
        )
        {
            return false;
        }

        var whole = decimal.Truncate(value);
        var exponentAt = text.AsSpan().IndexOfAny('e', 'E');
        var lostDigits =
            exponentAt > 0
            && Math.Abs(value) >= RoundedFrom
            && text[..exponentAt].Count(char.IsAsciiDigit)
                < Math.Abs(whole).ToString(CultureInfo.InvariantCulture).Length;
        number = new ExactNumber((long)whole, (long)((value - whole) * FractionScale), lostDigits);
        return true;
    }

    [GeneratedRegex(@"^[+-]?[1-9]\d{0,2}([,'’_ \u00A0\u202F]\d{3})+(\.\d*)?$")]
    private static partial Regex Grouped();

    [GeneratedRegex(@"[,'’_ \u00A0\u202F]")]
    private static partial Regex Separator();
}
