namespace StorageLab.DosFs.Fat;

/// <summary>
/// FAT's stamps, which are local times from 1980 to 2107 in steps of two seconds. The high 16 bits of a stamp are the
/// date, and the low 16 bits the time of day.
/// </summary>
internal static class DosTime
{
    public const int MinYear = 1980;
    public const int MaxYear = 2107;

    private const int DateShift = 16;

    // A date has 7 bits for the year, 4 for the month and 5 for the day.
    private const int YearShift = 9;
    private const int MonthShift = 5;
    private const int MonthMask = 0xF;
    private const int DayMask = 0x1F;

    // A time has 5 bits for the hour, 6 for the minute and 5 for the pair of seconds.
    private const int HourShift = 11;
    private const int MinuteShift = 5;
    private const int MinuteMask = 0x3F;
    private const int SecondPairMask = 0x1F;

    private static readonly DateTime MinTime = new(MinYear, 1, 1);
    private static readonly DateTime MaxTime = new(MaxYear, 12, 31, 23, 59, 58);

    /// <summary>Encodes a local time. One outside the range becomes the range's nearer end.</summary>
    public static uint Encode(DateTime local)
    {
        var clamped = new DateTime(Math.Clamp(local.Ticks, MinTime.Ticks, MaxTime.Ticks));
        var date = PackDate(clamped.Year - MinYear, clamped.Month, clamped.Day);
        var time = PackTime(clamped.Hour, clamped.Minute, clamped.Second / 2);
        return ((uint)date << DateShift) | time;
    }

    public static uint Encode(DateTime utc, TimeZoneInfo zone) => Encode(TimeZoneInfo.ConvertTimeFromUtc(utc, zone));

    /// <summary>Decodes a stamp to UTC. This never fails: an invalid field becomes its nearest valid value.</summary>
    public static DateTime Decode(uint stamp, TimeZoneInfo zone)
    {
        var date = UnpackDate((ushort)(stamp >> DateShift));
        var year = MinYear + date.Years;
        var month = Math.Clamp(date.Month, 1, 12);
        var day = Math.Clamp(date.Day, 1, DateTime.DaysInMonth(year, month));

        var time = UnpackTime((ushort)stamp);
        var hour = Math.Min(time.Hour, 23);
        var minute = Math.Min(time.Minute, 59);
        var second = Math.Min(2 * time.SecondPair, 58);

        var local = new DateTime(year, month, day, hour, minute, second);
        return DateTime.SpecifyKind(local - zone.GetUtcOffset(local), DateTimeKind.Utc);
    }

    /// <summary>Packs a date whose years count from 1980, and whose month and day count from 1.</summary>
    public static ushort PackDate(int years, int month, int day) =>
        (ushort)((years << YearShift) | (month << MonthShift) | day);

    public static (int Years, int Month, int Day) UnpackDate(ushort date) =>
        (date >> YearShift, (date >> MonthShift) & MonthMask, date & DayMask);

    public static ushort PackTime(int hour, int minute, int secondPair) =>
        (ushort)((hour << HourShift) | (minute << MinuteShift) | secondPair);

    public static (int Hour, int Minute, int SecondPair) UnpackTime(ushort time) =>
        (time >> HourShift, (time >> MinuteShift) & MinuteMask, time & SecondPairMask);
}
