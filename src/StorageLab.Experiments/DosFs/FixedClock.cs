namespace StorageLab.Experiments.DosFs;

/// <summary>
/// A clock that stands still, so that a result depends on neither the day nor the server's time zone.
/// </summary>
internal sealed class FixedClock : TimeProvider
{
    public static FixedClock Instance { get; } = new();

    public override TimeZoneInfo LocalTimeZone => TimeZoneInfo.Utc;

    public override DateTimeOffset GetUtcNow() => new(1994, 1, 17, 12, 0, 0, TimeSpan.Zero);
}
