namespace StorageLab.DosFs.Host;

/// <summary>A time since the start of 1970, laid out like Linux's struct timespec on a 64-bit processor.</summary>
internal readonly record struct UnixTime(long Seconds, long Nanoseconds)
{
    // These bounds lie just within the years 1 to 9999, which a DateTime can hold.
    private const long MinSeconds = -62_000_000_000;
    private const long MaxSeconds = 253_000_000_000;

    public static UnixTime FromUtc(DateTime utc)
    {
        var seconds = new DateTimeOffset(utc.Ticks, TimeSpan.Zero).ToUnixTimeSeconds();
        var ticks = utc.Ticks % TimeSpan.TicksPerSecond;
        return new UnixTime(seconds, ticks * TimeSpan.NanosecondsPerTick);
    }

    /// <summary>A time beyond what .NET can hold becomes the nearest one within the bounds.</summary>
    public DateTime ToUtc()
    {
        var seconds = Math.Clamp(Seconds, MinSeconds, MaxSeconds);
        var ticks = (seconds * TimeSpan.TicksPerSecond) + (Nanoseconds / TimeSpan.NanosecondsPerTick);
        return DateTime.UnixEpoch.AddTicks(ticks);
    }
}
