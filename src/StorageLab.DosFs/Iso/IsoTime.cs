using System.Globalization;
using System.Text;

namespace StorageLab.DosFs.Iso;

/// <summary>
/// ISO 9660's two forms of a time. The short one has a byte each for the years since 1900, month, day, hour, minute and
/// second, and the long one has sixteen digits. Both end in a byte for the zone, in quarters of an hour from UTC.
/// </summary>
internal static class IsoTime
{
    public const int ShortBytes = 7;
    public const int LongBytes = 17;

    private const string DigitsFormat = "yyyyMMddHHmmss";
    private const int MinYear = 1900;

    // The year 9999 is left out, since the zone could take it beyond what a DateTime holds.
    private const int MaxYear = 9998;
    private const int MinZone = -48;
    private const int MaxZone = 52;
    private const int MinutesPerZone = 15;

    /// <summary>Decodes a time to UTC. An invalid time is the start of 1970, and an invalid zone is UTC.</summary>
    public static DateTime Decode(ReadOnlySpan<byte> stamp)
    {
        var digits =
            stamp.Length == ShortBytes
                ? $"{MinYear + stamp[0]}{stamp[1]:D2}{stamp[2]:D2}{stamp[3]:D2}{stamp[4]:D2}{stamp[5]:D2}"
                : Encoding.ASCII.GetString(stamp[..DigitsFormat.Length]);
        var culture = CultureInfo.InvariantCulture;
        var isValid = DateTime.TryParseExact(digits, DigitsFormat, culture, DateTimeStyles.None, out var local);
        if (!isValid || local.Year is < MinYear or > MaxYear)
        {
            return DateTime.UnixEpoch;
        }

        var zone = (sbyte)stamp[^1];
        var minutesAhead = zone is >= MinZone and <= MaxZone ? zone * MinutesPerZone : 0;
        return DateTime.SpecifyKind(local.AddMinutes(-minutesAhead), DateTimeKind.Utc);
    }
}
