namespace StorageLab.DosFs.Fat;

/// <summary>FAT's stamps: local time from 1980 to 2107, in steps of two seconds.</summary>
internal static class DosTime
{
    private static readonly DateTime First = new(1980, 1, 1);
    private static readonly DateTime Last = new(2107, 12, 31, 23, 59, 58);

    /// <summary>A time outside the range becomes its nearer end.</summary>
    public static uint Encode(DateTime local)
    {
        var time =
            local < First ? First
            : local > Last ? Last
            : local;
        return (uint)(
            ((time.Year - First.Year) << 25)
            | (time.Month << 21)
            | (time.Day << 16)
            | (time.Hour << 11)
            | (time.Minute << 5)
            | (time.Second / 2)
        );
    }

    public static uint Encode(DateTime utc, TimeZoneInfo zone) => Encode(TimeZoneInfo.ConvertTimeFromUtc(utc, zone));

    /// <summary>Never fails: each field of an invalid stamp becomes its nearest valid value.</summary>
    public static DateTime Decode(uint stamp, TimeZoneInfo zone)
    {
        int Field(int shift, int bits, int least, int most) =>
            Math.Clamp((int)(stamp >> shift) & ((1 << bits) - 1), least, most);
        var year = First.Year + (int)(stamp >> 25);
        var month = Field(21, 4, 1, 12);
        var local = new DateTime(
            year,
            month,
            Field(16, 5, 1, DateTime.DaysInMonth(year, month)),
            Field(11, 5, 0, 23),
            Field(5, 6, 0, 59),
            2 * Field(0, 5, 0, 29)
        );
        return DateTime.SpecifyKind(local - zone.GetUtcOffset(local), DateTimeKind.Utc);
    }
}
